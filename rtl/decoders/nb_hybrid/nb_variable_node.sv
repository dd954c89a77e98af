// One variable node (Harb 2018, 5.1.2): the four likeliest symbols, given one check and the channel. Latency 7.
//
// The candidates are the check's bubbles with the channel's LLR added, and the channel's own list with the
// offset added.
module nb_variable_node
  import nb_pkg::*;
(
    input  logic        clk_i,
    input  magnitudes_t magnitudes_i,
    input  message_t    channel_list_i,
    input  couple_t     bubbles_i     [Ecn2Bubbles],
    input  llr_t        offset_i,
    output couple_t     list_o        [ ListLength]
);
  couple_t updated[Ecn2Bubbles], intrinsic_q[ListLength], intrinsic_qq[ListLength], five[5];

  nb_channel_llr u_channel_llr (
      .clk_i,
      .bubbles_i,
      .magnitudes_i,
      .bubbles_o(updated)
  );

  always_ff @(posedge clk_i) begin
    intrinsic_q[0] <= '{llr: offset_i, symbol: channel_list_i.best};
    for (int k = 1; k < ListLength; k++) begin
      intrinsic_q[k] <= '{
          llr: saturating_sum(channel_list_i.others[k].llr, offset_i),
          symbol: channel_list_i.others[k].symbol
      };
    end
    intrinsic_qq <= intrinsic_q;
  end

  nb_variable_sorter u_sorter (
      .clk_i,
      .bubbles_i  (updated),
      .intrinsic_i(intrinsic_qq),
      .lowest_o   (five)
  );

  nb_redundancy_suppression u_suppression (
      .clk_i,
      .five_i(five),
      .list_o
  );
endmodule
