// The check nodes and the wires that reach them: the syndrome of a word. Combinational.
module flip_checks
  import flip_code_pkg::*;
  import flip_pkg::*;
(
    input  plane_t word_i    [BlockColumns],
    output plane_t syndrome_o[   BlockRows],
    output logic   codeword_o
);
  plane_t unsatisfied, parity;

  always_comb begin
    unsatisfied = '0;
    for (int row = 0; row < BlockRows; row++) begin
      parity = '0;
      for (int k = 0; k < MaxRowDegree; k++) begin
        if (RowStart[row] + k < RowStart[row+1]) begin
          parity ^= rotate(word_i[RowEntryColumn[RowStart[row]+k]], RowEntryShift[RowStart[row]+k]);
        end
      end
      syndrome_o[row] = parity;
      unsatisfied |= parity;
    end
    codeword_o = unsatisfied == '0;
  end
endmodule
