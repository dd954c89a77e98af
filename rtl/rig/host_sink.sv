// Turns decisions into the output stream. A frame is its beats, and then its outcome; each is padded to whole
// stream words. TLAST marks the last word of a beat that came with end_of_run_i.
//
// ready_o does not depend on stream_ready_i, which costs a clock a beat and keeps the ports' paths apart.
module host_sink
  import rig_pkg::*;
#(
    parameter int StreamWidth = 32,
    parameter int BeatValues  = 48
) (
    input  logic                   clk_i,
    input  logic                   rst_i,
    input  logic                   valid_i,
    output logic                   ready_o,
    input  logic [ BeatValues-1:0] bits_i,
    input  logic                   last_i,
    input  outcome_t               outcome_i,
    input  logic                   end_of_run_i,
    output logic                   stream_valid_o,
    input  logic                   stream_ready_i,
    output logic [StreamWidth-1:0] stream_data_o,
    output logic                   stream_last_o
);
  localparam int BeatWords = (BeatValues + StreamWidth - 1) / StreamWidth;
  localparam int OutcomeWords = ($bits(outcome_t) + StreamWidth - 1) / StreamWidth;
  localparam int Words = BeatWords + OutcomeWords;
  typedef logic [$clog2(Words+1)-1:0] words_t;

  logic [Words*StreamWidth-1:0] words_q;
  words_t words_left_q;
  logic end_of_run_q;

  assign ready_o = words_left_q == '0;
  assign stream_valid_o = !ready_o;
  assign stream_data_o = words_q[StreamWidth-1:0];
  assign stream_last_o = end_of_run_q && words_left_q == words_t'(1);

  always_ff @(posedge clk_i) begin
    if (ready_o) begin
      if (valid_i) begin
        words_q <= {(OutcomeWords * StreamWidth)'(outcome_i), (BeatWords * StreamWidth)'(bits_i)};
        words_left_q <= words_t'(last_i ? Words : BeatWords);
        end_of_run_q <= end_of_run_i;
      end
    end else if (stream_ready_i) begin
      words_q <= words_q >> StreamWidth;
      words_left_q <= words_left_q - 1'b1;
    end
    if (rst_i) words_left_q <= '0;
  end
endmodule
