// Saturates P sums to the symmetric range of SumBits. Combinational.
module qc_ring_saturation
  import qc_ring_code_pkg::*;
  import qc_ring_pkg::*;
(
    input  wide_t [P-1:0] totals_i,
    output sums_t         sums_o
);
  localparam sum_t Largest = sum_t'(2 ** (SumBits - 1) - 1);

  always_comb begin
    for (int p = 0; p < P; p++) begin
      automatic wide_t total = totals_i[p];
      sums_o[p] = sum_t'(total);
      if (total != wide_t'(signed'(sum_t'(total)))) sums_o[p] = total[WideBits-1] ? -Largest : Largest;
      // The most negative code differs from its neighbour in the lowest bit alone.
      if (sum_t'(total) == ~Largest) sums_o[p][0] = 1'b1;
    end
  end
endmodule
