// Asserts the rule of a valid/ready port: once a word is on offer, it stays there unchanged until it is taken.
`ifdef RIG_ASSERTIONS
module stream_checker #(
    parameter int Width = 8
) (
    input logic             clk_i,
    input logic             rst_i,
    input logic             valid_i,
    input logic             ready_i,
    input logic [Width-1:0] data_i
);
  /* verilator lint_off PROCASSINIT */
  logic waited_q = 1'b0;  // Before the first reset it must not claim that a word has waited.
  /* verilator lint_on PROCASSINIT */
  logic [Width-1:0] data_q;

  always @(posedge clk_i) begin
    waited_q <= valid_i && !ready_i && !rst_i;
    data_q   <= data_i;
  end

  a_word_waits :
  assert property (@(posedge clk_i) disable iff (rst_i) !waited_q || (valid_i && data_i == data_q));
endmodule
`endif
