// The decorrelation block DeBl of one port, and its offset (Harb 2018, 5.1.2). Latency 1.
//
// A bubble in which this port's position left its own best entry is no extrinsic, so its LLR saturates. The
// offset, the LLR of any symbol outside the list, is three quarters of bubble (4,1)'s and a bias.
module nb_decorrelation
  import nb_pkg::*;
(
    input  logic       clk_i,
    input  port_t      position_i,
    input  llr_t       llrs_i    [Ecn2Bubbles],
    input  port_t      owners_i  [    EcnRows],
    input  owned_llr_t best_i,                   // the first bubble that has the port's best symbol
    output llr_t       llrs_o    [Ecn2Bubbles],
    output llr_t       best_llr_o,
    output llr_t       offset_o
);
  localparam llr_t Bias[Ports] = '{1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 4, 4};
  localparam int OffsetBubble = first_in_row(Ecn2Bubbles, 4) + 1;

  for (genvar row = 0; row < EcnRows; row++) begin : g_row
    for (genvar column = 0; column < Ecn2RowLengths[row]; column++) begin : g_column
      localparam int Bubble = first_in_row(Ecn2Bubbles, row) + column;

      // Nobody owns row 0.
      always_ff @(posedge clk_i) llrs_o[Bubble] <= row > 0 && owners_i[row] == position_i ? Saturated : llrs_i[Bubble];
    end
  end

  always_ff @(posedge clk_i) begin
    best_llr_o <= best_i.owner == position_i ? Saturated : best_i.llr;
    offset_o   <= llrs_i[OffsetBubble] - (llrs_i[OffsetBubble] >> 2) + Bias[position_i];
  end
endmodule
