// Counts the channel errors of hard decisions from the host as they arrive, a stream word at a time.
//
// That is far smaller than counting a wide beat. It takes a built-in code, and the words of its beats in order.
// errors_o gives a word's count for one clock, five clocks after it, and is otherwise 0.
module stream_errors
  import rig_build_pkg::*;
  import rig_pkg::*;
(
    input  logic                           clk_i,
    input  logic                           rst_i,
    input  table_write_t                   table_write_i,
    input  logic                           valid_i,
    input  logic         [StreamWidth-1:0] word_i,
    input  entry_t                         entry_i,
    output weight_t                        errors_o
);
  localparam int Words = (BeatValues + StreamWidth - 1) / StreamWidth;

  typedef logic [StreamWidth-1:0] word_t;

  logic [$clog2(Words)-1:0] number_q;
  logic [4:0] valid_q;
  beat_t beat_q;
  word_t [Words-1:0] sent_words;
  word_t word_q, sent_q, codeword, wrong_q;
  weight_t weight;

  assign sent_words = $bits(sent_words)'(SentMarks[MaxBeats>1?beat_q : '0]);
  assign errors_o   = valid_q[4] ? weight : '0;

  always_ff @(posedge clk_i) begin
    valid_q <= {valid_q[3:0], valid_i};
    if (valid_i) begin
      {word_q, sent_q} <= {word_i, sent_words[number_q]};
      number_q <= number_q + 1'b1;
      if (int'(number_q) == Words - 1) begin
        number_q <= '0;
        beat_q   <= int'(beat_q) == MaxBeats - 1 ? '0 : beat_q + 1'b1;
      end
    end
    if (valid_q[0]) wrong_q <= (word_q ^ codeword) & sent_q;
    if (rst_i) {valid_q, number_q, beat_q} <= '0;
  end

  beat_table #(
      .Width(StreamWidth)
  ) u_pool (
      .clk_i,
      .table_write_i,
      .read_i  (valid_i),
      .beat_i  (beat_q),
      .entry_i,
      .window_i(number_q),
      .bits_o  (codeword)
  );

  frame_weight #(
      .Width(StreamWidth)
  ) u_weight (
      .clk_i,
      .valid_i (valid_q[1]),
      .first_i (1'b1),
      .bits_i  (wrong_q),
      .weight_o(weight)
  );
endmodule
