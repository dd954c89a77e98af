// A queue of 2^DepthBits words in block RAM, with valid/ready on both sides. A word takes two clocks to cross it.
module stream_buffer #(
    parameter int Width     = 8,
    parameter int DepthBits = 2
) (
    input  logic             clk_i,
    input  logic             rst_i,
    input  logic             in_valid_i,
    output logic             in_ready_o,
    input  logic [Width-1:0] in_data_i,
    output logic             out_valid_o,
    input  logic             out_ready_i,
    output logic [Width-1:0] out_data_o
);
  (* no_rw_check *)
  logic [Width-1:0] words[2**DepthBits];
  logic [DepthBits:0] head_q, tail_q;
  logic push, pop;

  assign in_ready_o = (head_q ^ tail_q) != {1'b1, DepthBits'(0)};
  assign push = in_valid_i && in_ready_o;
  assign pop = head_q != tail_q && (!out_valid_o || out_ready_i);

  always_ff @(posedge clk_i) begin
    if (push) words[tail_q[DepthBits-1:0]] <= in_data_i;
    if (pop) out_data_o <= words[head_q[DepthBits-1:0]];
  end

  always_ff @(posedge clk_i) begin
    if (push) tail_q <= tail_q + 1'b1;
    if (pop) head_q <= head_q + 1'b1;
    if (!out_valid_o || out_ready_i) out_valid_o <= pop;
    if (rst_i) begin
      head_q <= '0;
      tail_q <= '0;
      out_valid_o <= 1'b0;
    end
  end

`ifdef RIG_ASSERTIONS
  stream_checker #(
      .Width(Width)
  ) u_output_rules (
      .*,
      .valid_i(out_valid_o),
      .ready_i(out_ready_i),
      .data_i (out_data_o)
  );

  // This is what lets the memory do without a rule for a word that is read as it is written.
  a_no_read_of_a_word_being_written :
  assert property (@(posedge clk_i) disable iff (rst_i)
      !(push && pop && head_q[DepthBits-1:0] == tail_q[DepthBits-1:0]));
`endif
endmodule
