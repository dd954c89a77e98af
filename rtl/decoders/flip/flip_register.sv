// A plane of registers with a synchronous clear, and an enable for each bit.
module flip_register
  import flip_code_pkg::*;
  import flip_pkg::*;
(
    input  logic   clk_i,
    input  logic   clear_i,
    input  plane_t enable_i,
    input  plane_t bits_i,
    output plane_t bits_o
);
  // The two forms behave alike. Synthesis finds the enables only in the first, and the second simulates far faster.
`ifdef SYNTHESIS
  for (genvar i = 0; i < Z; i++) begin : g_bit
    always_ff @(posedge clk_i) begin
      if (clear_i) bits_o[i] <= 1'b0;
      else if (enable_i[i]) bits_o[i] <= bits_i[i];
    end
  end
`else
  always_ff @(posedge clk_i) bits_o <= clear_i ? '0 : (bits_i & enable_i) | (bits_o & ~enable_i);
`endif
endmodule
