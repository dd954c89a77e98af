// The variable node's sorter (Harb 2018, 5.1.2): the five lowest of the bubbles and the channel's list, which
// is already in order. Latency 4.
//
// It sorts groups of four and merges them in a tree. Ties go to the earlier bubble, and the channel comes last.
module nb_variable_sorter
  import nb_pkg::*;
(
    input  logic    clk_i,
    input  couple_t bubbles_i  [Ecn2Bubbles],
    input  couple_t intrinsic_i[ListLength],
    output couple_t lowest_o   [5]
);
  for (genvar group = 0; group < Ecn2Bubbles / 4; group++) begin : g_group
    couple_t sorted[4], sorted_q[4];

    /* verilator lint_off PINCONNECTEMPTY */
    nb_sorter u_sorter (
        .items_i(bubbles_i[4*group+:4]),
        .items_o(sorted),
        .index_o()
    );
    /* verilator lint_on PINCONNECTEMPTY */

    always_ff @(posedge clk_i) sorted_q <= sorted;
  end

  for (genvar eight = 0; eight < 2; eight++) begin : g_eight
    couple_t merged[5], merged_q[5];

    nb_merger u_merger (
        .a_i    (g_group[2*eight].sorted_q),
        .b_i    (g_group[2*eight+1].sorted_q),
        .items_o(merged)
    );

    always_ff @(posedge clk_i) merged_q <= merged;
  end

  couple_t intrinsic_q[ListLength], head[5], head_q[5], lowest[5];
  couple_t tail[5], tail_q[5], tail_qq[5];

  nb_merger #(
      .LengthA(5),
      .LengthB(5)
  ) u_head (
      .a_i    (g_eight[0].merged_q),
      .b_i    (g_eight[1].merged_q),
      .items_o(head)
  );

  nb_merger u_tail (
      .a_i    (g_group[4].sorted_q),
      .b_i    (intrinsic_q),
      .items_o(tail)
  );

  nb_merger #(
      .LengthA(5),
      .LengthB(5)
  ) u_all (
      .a_i    (head_q),
      .b_i    (tail_qq),
      .items_o(lowest)
  );

  always_ff @(posedge clk_i) begin
    intrinsic_q <= intrinsic_i;
    tail_q <= tail;
    tail_qq <= tail_q;
    head_q <= head;
    lowest_o <= lowest;
  end
endmodule
