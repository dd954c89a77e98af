// Turns decisions into the output stream. A frame is its beats, and then its outcome; each is padded to whole
// stream words. TLAST marks the last word of a beat that came with end_of_run_i.
//
// A beat must stay on offer until sent_o has risen, and next_i then says that it is gone. sent_o is a register,
// which costs a clock a beat and keeps the stream's ready away from the decoder.
module host_sink
  import rig_build_pkg::*;
  import rig_pkg::*;
(
    input  logic                       clk_i,
    input  logic                       rst_i,
    input  logic                       valid_i,
    input  plane_t                     bits_i,
    input  logic                       last_i,
    input  outcome_t                   outcome_i,
    input  logic                       end_of_run_i,
    output logic                       sent_o,
    input  logic                       next_i,
    output logic                       stream_valid_o,
    input  logic                       stream_ready_i,
    output logic     [StreamWidth-1:0] stream_data_o,
    output logic                       stream_last_o
);
  localparam int BeatWords = (BeatValues + StreamWidth - 1) / StreamWidth;
  localparam int OutcomeWords = ($bits(outcome_t) + StreamWidth - 1) / StreamWidth;
  localparam int Words = BeatWords + OutcomeWords;

  typedef logic [$clog2(Words)-1:0] number_t;

  number_t number_q;
  logic [StreamWidth-1:0] word;
  logic sends, final_word;

  word_selector #(
      .Width(StreamWidth),
      .Words(Words)
  ) u_word (
      .words_i ({(OutcomeWords * StreamWidth)'(outcome_i), (BeatWords * StreamWidth)'(bits_i)}),
      .number_i(number_q),
      .word_o  (word)
  );

  assign sends = valid_i && !sent_o && (!stream_valid_o || stream_ready_i);
  assign final_word = number_q == number_t'(last_i ? Words - 1 : BeatWords - 1);

  always_ff @(posedge clk_i) begin
    if (sends) begin
      stream_data_o <= word;
      stream_last_o <= end_of_run_i && final_word;
      number_q <= final_word ? '0 : number_q + 1'b1;
    end
    if (!stream_valid_o || stream_ready_i) stream_valid_o <= sends;
    sent_o <= sent_o ? !next_i : sends && final_word;
    if (rst_i) {stream_valid_o, sent_o, number_q} <= '0;
  end
endmodule
