// Saturates Count sums to the symmetric range of Bits. Combinational.
module qc_ring_saturation
  import qc_code_pkg::*;
  import qc_node_pkg::*;
#(
    parameter int Count = 1,
    parameter int Bits  = SumBits
) (
    input  wide_t [Count-1:0]           totals_i,
    output logic  [Count-1:0][Bits-1:0] sums_o
);
  typedef logic [Bits-1:0] narrow_t;

  localparam narrow_t Largest = narrow_t'(2 ** (Bits - 1) - 1);

  always_comb begin
    for (int p = 0; p < Count; p++) begin
      automatic wide_t total = totals_i[p];
      sums_o[p] = narrow_t'(total);
      if (total != wide_t'(signed'(narrow_t'(total)))) sums_o[p] = total[WideBits-1] ? -Largest : Largest;
      // The most negative code differs from its neighbour in the lowest bit alone.
      if (narrow_t'(total) == ~Largest) sums_o[p][0] = 1'b1;
    end
  end
endmodule
