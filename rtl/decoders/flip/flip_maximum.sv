// The maximum indicator (Le 2017, 4.3.3): marks the bits of the highest energy. Combinational.
//
// There is no tree of comparators. One N-input OR for each level says whether some bit reaches it, and a
// priority encoder picks the highest. Energies 0 and 1 need no OR: if none is higher, the maximum is taken
// to be 1, which holds whenever a check is unsatisfied.
module flip_maximum
  import flip_code_pkg::*;
  import flip_pkg::*;
(
    input  plane_t energy_i   [BlockColumns][EnergyBits],
    output plane_t indicator_o[BlockColumns]
);
  logic [EnergyBits-1:0] maximum;

  always_comb begin
    maximum = EnergyBits'(1);
    for (int level = 2; level <= MaxColumnDegree + 1; level++) begin
      automatic plane_t reached = '0;
      for (int column = 0; column < BlockColumns; column++) begin
        automatic plane_t matches_level = '1;
        for (int b = 0; b < EnergyBits; b++) if (level[b]) matches_level &= energy_i[column][b];
        reached |= matches_level;
      end
      if (reached != '0) maximum = EnergyBits'(level);
    end
  end

  always_comb begin
    for (int column = 0; column < BlockColumns; column++) begin
      indicator_o[column] = '1;
      for (int b = 0; b < EnergyBits; b++) indicator_o[column] &= energy_i[column][b] | {Z{!maximum[b]}};
    end
  end
endmodule
