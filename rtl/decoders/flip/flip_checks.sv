// The check nodes and the wires that reach them: the syndrome of a word. Combinational.
module flip_checks
  import flip_code_pkg::*;
  import flip_pkg::*;
(
    input  plane_t word_i    [BlockColumns],
    output plane_t syndrome_o[   BlockRows],
    output logic   codeword_o
);
  plane_t incoming[BlockRows][MaxRowDegree];
  plane_t unsatisfied, parity;

  flip_wires #(
      .ToChecks(1'b1)
  ) u_wires (
      .nodes_i(word_i),
      .edges_o(incoming)
  );

  always_comb begin
    unsatisfied = '0;
    for (int row = 0; row < BlockRows; row++) begin
      parity = '0;
      for (int k = 0; k < MaxRowDegree; k++) parity ^= incoming[row][k];
      syndrome_o[row] = parity;
      unsatisfied |= parity;
    end
    codeword_o = unsatisfied == '0;
  end
endmodule
