// The eLLR blocks of one variable node (Harb 2018, 5.1.2): adds the channel's LLR of each bubble's symbol to
// the bubble's own. Latency 2.
//
// That LLR is the sum of the magnitudes of the bits that differ from the hard decision. Bits go in pairs, whose
// sums all bubbles share.
module nb_channel_llr
  import nb_pkg::*;
(
    input  logic        clk_i,
    input  couple_t     bubbles_i   [Ecn2Bubbles],
    input  magnitudes_t magnitudes_i,
    output couple_t     bubbles_o   [Ecn2Bubbles]
);
  localparam int Pairs = SymbolBits / 2;

  llr_t costs[Pairs][4];

  always_comb begin
    for (int pair = 0; pair < Pairs; pair++) begin
      costs[pair][0] = '0;
      costs[pair][1] = llr_t'(magnitudes_i[2*pair]);
      costs[pair][2] = llr_t'(magnitudes_i[2*pair+1]);
      costs[pair][3] = costs[pair][1] + costs[pair][2];
    end
  end

  for (genvar bubble = 0; bubble < Ecn2Bubbles; bubble++) begin : g_bubble
    llr_t terms[Pairs];
    logic [LlrBits:0] low_q, high_q;
    symbol_t symbol_q;

    always_comb begin
      for (int pair = 0; pair < Pairs; pair++) terms[pair] = costs[pair][bubbles_i[bubble].symbol[2*pair+:2]];
    end

    always_ff @(posedge clk_i) begin
      low_q <= {1'b0, bubbles_i[bubble].llr} + {1'b0, terms[0]};
      high_q <= {1'b0, terms[1]} + {1'b0, terms[2]};
      symbol_q <= bubbles_i[bubble].symbol;

      bubbles_o[bubble] <= '{llr: saturating_sum(llr_t'(low_q), llr_t'(high_q)), symbol: symbol_q};
      if (low_q[LlrBits] || high_q[LlrBits]) bubbles_o[bubble].llr <= Saturated;
    end
  end
endmodule
