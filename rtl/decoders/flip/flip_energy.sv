// The variable nodes: each bit's energy, and its flip if that is the maximum. Combinational.
//
// The energy is 1 if the bit differs from the channel's, plus its unsatisfied checks; with momentum it is
// start_i + 1 and twice those checks. A bit of energy 0 or less never flips, so the maximum finder works on the
// level, max(energy, 1) - 1, which at degree 3 needs a bit less. group_level_o[g][b] holds bit b of the highest
// level in each of the Z groups of bits that lie in block columns 6g to 6g + 5.
//
// The state is v xor y. With VNSA it is v, and only the FlippingUnits can flip.
module flip_energy
  import flip_code_pkg::*;
  import flip_pkg::*;
  import flip_variant_pkg::*;
#(
    parameter bit Perturbed = 1'b1  // without it, allowed_i is ignored
) (
    input  plane_t                 state_i      [BlockColumns],
    input  plane_t                 syndrome_i   [   BlockRows],
    output plane_t                 group_level_o[      Groups][  LevelBits],
    input  logic   [LevelBits-1:0] maximum_i,
    output plane_t                 state_o      [BlockColumns],
    // Each of these serves one variant.
    /* verilator lint_off UNUSEDSIGNAL */
    input  plane_t                 allowed_i    [BlockColumns],
    input  plane_t                 received_i   [BlockColumns],
    input  plane_t                 start_i      [BlockColumns][LevelBits+1]
    /* verilator lint_on UNUSEDSIGNAL */
);
  plane_t has_energy[BlockColumns], level[BlockColumns][LevelBits];
  plane_t unsatisfied, carry, indicator;  // of the column in hand
  plane_t incoming[BlockColumns][MaxColumnDegree];

  flip_wires #(
      .ToChecks(1'b0)
  ) u_wires (
      .nodes_i(syndrome_i),
      .edges_o(incoming)
  );

  function automatic plane_t flipping_units(int column);
    return FlippingUnits[Shifting?column : 0];
  endfunction

  always_comb begin
    for (int column = 0; column < BlockColumns; column++) begin
      has_energy[column] = Shifting ? state_i[column] ^ received_i[column] : state_i[column];
      if (HasMomentum) has_energy[column] = ~start_i[column][LevelBits];
      for (int b = 0; b < LevelBits; b++) level[column][b] = HasMomentum ? start_i[column][b] : '0;
      for (int k = 0; k < MaxColumnDegree; k++) begin
        unsatisfied = incoming[column][k];
        carry = HasMomentum ? unsatisfied : unsatisfied & has_energy[column];
        for (int b = int'(HasMomentum); b < LevelBits; b++) begin
          level[column][b] ^= carry;
          carry &= ~level[column][b];
        end
        // A carry out of a negative level makes it positive.
        has_energy[column] |= HasMomentum ? carry : unsatisfied;
      end
      for (int b = 0; b < LevelBits; b++) begin
        if (HasMomentum) level[column][b] &= has_energy[column];
        if (Imprecise) level[column][b] &= flipping_units(column);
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
      if (Perturbed) indicator &= allowed_i[column];
      state_o[column] = state_i[column] ^ (indicator & flipping_units(column));
    end
  end
endmodule
