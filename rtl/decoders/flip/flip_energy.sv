// The variable nodes: each bit's energy, and its flip if that is the maximum. Combinational.
//
// The energy is 1 if the bit differs from the channel's, plus its unsatisfied checks. group_level_o[g][b] holds
// bit b of the highest level in each of the Z groups of bits that lie in block columns 6g to 6g + 5.
module flip_energy
  import flip_code_pkg::*;
  import flip_pkg::*;
#(
    parameter bit Perturbed = 1'b1  // without it, allowed_i is ignored
) (
    input  plane_t                 flipped_i    [BlockColumns],
    input  plane_t                 syndrome_i   [BlockRows],
    output plane_t                 group_level_o[Groups][LevelBits],
    input  logic   [LevelBits-1:0] maximum_i,
    input  plane_t                 allowed_i    [BlockColumns],
    output plane_t                 flipped_o    [BlockColumns]
);
  plane_t has_energy[BlockColumns], level[BlockColumns][LevelBits];
  plane_t unsatisfied, carry, indicator;  // of the column in hand

  always_comb begin
    for (int column = 0; column < BlockColumns; column++) begin
      has_energy[column] = flipped_i[column];
      for (int b = 0; b < LevelBits; b++) level[column][b] = '0;
      for (int k = 0; k < MaxColumnDegree; k++) begin
        unsatisfied = '0;
        if (ColumnStart[column] + k < ColumnStart[column+1]) begin
          unsatisfied = rotate(syndrome_i[ColumnEntryRow[ColumnStart[column]+k]],
                               Z - ColumnEntryShift[ColumnStart[column]+k]);
        end
        carry = unsatisfied & has_energy[column];
        has_energy[column] |= unsatisfied;
        for (int b = 0; b < LevelBits; b++) begin
          level[column][b] ^= carry;
          carry &= ~level[column][b];
        end
      end
    end
  end

  // From the top bit down: a level drops out where it has a 0 and another in its group has a 1.
  always_comb begin
    for (int group = 0; group < Groups; group++) begin
      automatic plane_t in_race[GroupColumns] = '{default: '1};
      for (int b = LevelBits - 1; b >= 0; b--) begin
        automatic plane_t highest = '0;
        for (int i = 0; i < GroupColumns && group * GroupColumns + i < BlockColumns; i++) begin
          highest |= in_race[i] & level[group*GroupColumns+i][b];
        end
        for (int i = 0; i < GroupColumns && group * GroupColumns + i < BlockColumns; i++) begin
          in_race[i] &= level[group*GroupColumns+i][b] | ~highest;
        end
        group_level_o[group][b] = highest;
      end
    end
  end

  // No level exceeds the maximum, so one that has all its ones equals it.
  always_comb begin
    for (int column = 0; column < BlockColumns; column++) begin
      indicator = has_energy[column];
      for (int b = 0; b < LevelBits; b++) indicator &= level[column][b] | {Z{!maximum_i[b]}};
      flipped_o[column] = flipped_i[column] ^ (Perturbed ? indicator & allowed_i[column] : indicator);
    end
  end
endmodule
