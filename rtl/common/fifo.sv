// A first-in first-out queue of 2^DepthBits words.
//
// data_o shows the oldest word while level_o is not 0. The user must not push when it is full; a pop when it
// is empty does nothing.
module fifo #(
    parameter int Width     = 8,
    parameter int DepthBits = 2
) (
    input  logic               clk_i,
    input  logic               rst_i,
    input  logic               push_i,
    input  logic [  Width-1:0] data_i,
    input  logic               pop_i,
    output logic [  Width-1:0] data_o,
    output logic [DepthBits:0] level_o
);
  logic [Width-1:0] words[2**DepthBits];
  logic [DepthBits:0] head_q, tail_q;

  assign level_o = tail_q - head_q;
  assign data_o  = words[head_q[DepthBits-1:0]];

  always_ff @(posedge clk_i) begin
    if (push_i) words[tail_q[DepthBits-1:0]] <= data_i;
    if (rst_i) begin
      head_q <= '0;
      tail_q <= '0;
    end else begin
      if (push_i) tail_q <= tail_q + 1'b1;
      if (pop_i && level_o != '0) head_q <= head_q + 1'b1;
    end
  end

`ifdef RIG_ASSERTIONS
  a_no_push_when_full :
  assert property (@(posedge clk_i) disable iff (rst_i) !(push_i && level_o[DepthBits]));
`endif
endmodule
