// The parallel LLR generator (Harb 2018, 4.1): a symbol's likeliest values, in order. It takes a symbol a clock,
// and has a latency of GeneratorLatency.
module ems_llr_generator
  import ems_code_pkg::*;
  import ems_pkg::*;
(
    input  logic                      clk_i,
    input  channel_t                  channel_i,
    output cost_t    [Intrinsics-1:0] costs_o,
    output symbol_t  [Intrinsics-1:0] symbols_o
);
  localparam int SizeBits = ValueBits - 1;

  typedef logic [$clog2(SymbolBits)-1:0] bit_t;
  typedef logic [$clog2(Candidates)-1:0] choice_t;

  // A name's number is the clock after which it is valid.
  logic [SizeBits-1:0] sizes[SymbolBits], weakest_first[SymbolBits];
  logic [SymbolBits-1:0][SizeBits-1:0] sizes_1;
  bit_t bits[SymbolBits], bits_1[SymbolBits], bits_2[SymbolBits], bits_3[SymbolBits];
  logic [CostBits-1:0] costs_2[Candidates], cheapest_first[Intrinsics];
  choice_t choices[Intrinsics], choices_3[Intrinsics];
  symbol_t received_1, received_2, received_3;

  always_comb for (int i = 0; i < SymbolBits; i++) sizes[i] = channel_i.sizes[i];

  nb_sorter #(SymbolBits, SymbolBits, SizeBits, SizeBits) u_bits (
      .items_i(sizes),
      .items_o(weakest_first),
      .index_o(bits)
  );

  nb_sorter #(Candidates, Intrinsics, CostBits, CostBits) u_candidates (
      .items_i(costs_2),
      .items_o(cheapest_first),
      .index_o(choices)
  );

  always_ff @(posedge clk_i) begin
    for (int i = 0; i < SymbolBits; i++) sizes_1[i] <= weakest_first[i];
    for (int i = 0; i < Candidates; i++) costs_2[i] <= flip_cost(sizes_1, symbol_t'(Flips[i]));
    for (int i = 0; i < Intrinsics; i++) costs_o[i] <= cheapest_first[i];
    choices_3 <= choices;
    bits_1 <= bits;
    bits_2 <= bits_1;
    bits_3 <= bits_2;
    {received_3, received_2, received_1} <= {received_2, received_1, channel_i.received};
  end

  // The flips go back from the order of the sizes to that of the bits.
  always_comb begin
    for (int i = 0; i < Intrinsics; i++) begin
      automatic symbol_t flips = symbol_t'(Flips[choices_3[i]]);
      symbols_o[i] = received_3;
      for (int place = 0; place < SymbolBits; place++) symbols_o[i] ^= symbol_t'(flips[place]) << bits_3[place];
    end
  end
endmodule
