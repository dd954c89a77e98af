// Adds two words modulo 2^32 in one enabled clock. On AMD parts it takes one DSP block and no LUTs.
// Vivado follows the attribute. Yosys does not, and is given rtl/mapping/xc7_dsp_adder.v in its place.
(* use_dsp = "yes" *)
module dsp_adder (
    input  logic        clk_i,
    input  logic        enable_i,
    input  logic [31:0] a_i,
    input  logic [31:0] b_i,
    output logic [31:0] sum_o
);
  always_ff @(posedge clk_i) begin
    if (enable_i) sum_o <= a_i + b_i;
  end
endmodule
