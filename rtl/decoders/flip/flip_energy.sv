// The energy of every bit: 1 if it differs from the channel's, plus its unsatisfied checks. Combinational.
//
// energy_o[c][b] holds bit b of the energies in block column c.
module flip_energy
  import flip_code_pkg::*;
  import flip_pkg::*;
(
    input  plane_t flipped_i [BlockColumns],
    input  plane_t syndrome_i[BlockRows],
    output plane_t energy_o  [BlockColumns][EnergyBits]
);
  always_comb begin
    for (int column = 0; column < BlockColumns; column++) begin
      for (int b = 0; b < EnergyBits; b++) energy_o[column][b] = b == 0 ? flipped_i[column] : '0;
      for (int k = 0; k < MaxColumnDegree; k++) begin
        automatic plane_t carry = '0;
        if (ColumnStart[column] + k < ColumnStart[column+1]) begin
          carry = rotate(syndrome_i[ColumnEntryRow[ColumnStart[column]+k]],
                         Z - ColumnEntryShift[ColumnStart[column]+k]);
        end
        for (int b = 0; b < EnergyBits; b++) begin
          energy_o[column][b] ^= carry;
          carry &= ~energy_o[column][b];
        end
      end
    end
  end
endmodule
