// Gathers words into one wide word, the first word lowest. What the last word has too much is dropped.
//
// Valid/ready on both sides. The next first word is taken in the clock in which the wide word leaves.
module deserialiser #(
    parameter int InWidth  = 8,
    parameter int OutWidth = 20
) (
    input  logic                clk_i,
    input  logic                rst_i,
    input  logic                in_valid_i,
    output logic                in_ready_o,
    input  logic [ InWidth-1:0] in_data_i,
    output logic                out_valid_o,
    input  logic                out_ready_i,
    output logic [OutWidth-1:0] out_data_o
);
  localparam int Words = (OutWidth + InWidth - 1) / InWidth;
  typedef logic [$clog2(Words+1)-1:0] count_t;

  count_t count_q;
  logic   take;

  assign out_valid_o = count_q == count_t'(Words);
  assign in_ready_o = !out_valid_o || out_ready_i;
  assign take = in_valid_i && in_ready_o;

  always_ff @(posedge clk_i) begin
    if (rst_i) count_q <= '0;
    else if (in_ready_o) count_q <= (out_valid_o ? '0 : count_q) + count_t'(take);
  end

  /* verilator lint_off UNUSEDSIGNAL */
  logic [Words-1:0][InWidth-1:0] words_q;  // Its top may be padding.
  /* verilator lint_on UNUSEDSIGNAL */

  always_ff @(posedge clk_i) begin
    if (take) words_q <= (Words * InWidth)'({in_data_i, words_q} >> InWidth);
  end

  assign out_data_o = OutWidth'(words_q);

`ifdef RIG_ASSERTIONS
  stream_checker #(
      .Width(OutWidth)
  ) u_output_rules (
      .*,
      .valid_i(out_valid_o),
      .ready_i(out_ready_i),
      .data_i (out_data_o)
  );

  a_the_words_fit :
  assert property (@(posedge clk_i) disable iff (rst_i) int'(count_q) <= Words);
`endif
endmodule
