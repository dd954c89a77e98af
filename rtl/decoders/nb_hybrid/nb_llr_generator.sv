// The parallel LLR generator (Harb 2018, 4.1.4): a symbol's four likeliest values. Latency 2.
//
// After the hard decision come its weakest bit flipped, its second weakest, and then the third weakest or, if
// that costs less, the first two together. Of equal magnitudes the lower bit is the weaker.
module nb_llr_generator
  import nb_pkg::*;
(
    input  logic        clk_i,
    input  magnitudes_t magnitudes_i,
    output message_t    list_o
);
  logic [3:0] magnitudes[SymbolBits], weakest[3], weakest_q[3];
  logic [2:0] bits[3], bits_q[3];
  couple_t single[3], both;

  always_comb for (int i = 0; i < SymbolBits; i++) magnitudes[i] = magnitudes_i[i];

  nb_sorter #(
      .Inputs (SymbolBits),
      .Outputs(3),
      .KeyBits(4),
      .Width  (4)
  ) u_sorter (
      .items_i(magnitudes),
      .items_o(weakest),
      .index_o(bits)
  );

  always_comb begin
    for (int i = 0; i < 3; i++) single[i] = '{llr: llr_t'(weakest_q[i]), symbol: symbol_t'(1) << bits_q[i]};
    both = '{llr: single[0].llr + single[1].llr, symbol: single[0].symbol | single[1].symbol};
  end

  always_ff @(posedge clk_i) begin
    weakest_q <= weakest;
    bits_q <= bits;
    list_o <= '{others: {both.llr < single[2].llr ? both : single[2], single[1], single[0]}, best: '0};
  end
endmodule
