// Tests every check on a whole word at once. Combinational.
module qc_ring_syndrome
  import qc_code_pkg::*;
  import qc_node_pkg::*;
(
    /* verilator lint_off UNUSEDSIGNAL */
    input  plane_t [Columns-1:0] word_i,     // A block column may be in no check.
    /* verilator lint_on UNUSEDSIGNAL */
    output logic                 codeword_o
);
  logic [Layers-1:0] satisfied;

  for (genvar layer = 0; layer < Layers; layer++) begin : g_layer
    always_comb begin
      automatic plane_t parities = '0;
      for (int e = LayerStart[layer]; e < LayerStart[layer+1]; e++) begin
        parities ^= rotated(word_i[EdgeColumn[e]], EdgeShift[e]);
      end
      satisfied[layer] = parities == '0;
    end
  end

  assign codeword_o = satisfied == '1;
endmodule
