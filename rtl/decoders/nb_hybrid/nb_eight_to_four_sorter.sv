// The lower half of 2 * Half items, in order (Harb 2018, 4.2.4, where Half is 4). Latency 2.
//
// Each half is sorted. Then one comparator for each output picks between the two heads, which the earlier
// comparators have selected. An item's key is its top KeyBits. The earlier item wins a tie.
module nb_eight_to_four_sorter #(
    parameter int Half    = 4,
    parameter int KeyBits = 5,
    parameter int Width   = 11
) (
    input  logic             clk_i,
    input  logic [Width-1:0] items_i[2*Half],
    output logic [Width-1:0] items_o[  Half]
);
  for (genvar half = 0; half < 2; half++) begin : g_half
    logic [Width-1:0] sorted[Half], sorted_q[Half];

    /* verilator lint_off PINCONNECTEMPTY */
    nb_sorter #(
        .Inputs (Half),
        .Outputs(Half),
        .KeyBits(KeyBits),
        .Width  (Width)
    ) u_sorter (
        .items_i(items_i[half*Half+:Half]),
        .items_o(sorted),
        .index_o()
    );
    /* verilator lint_on PINCONNECTEMPTY */

    always_ff @(posedge clk_i) sorted_q <= sorted;
  end

  logic [Half-1:0] taken_early;  // one-hot: how many outputs have come from the early half
  logic [Width-1:0] early, late, lowest[Half];
  logic late_wins;

  always_comb begin
    taken_early = Half'(1);
    for (int place = 0; place < Half; place++) begin
      {early, late} = '0;
      for (int taken = 0; taken <= place; taken++) begin
        early |= g_half[0].sorted_q[taken] & {Width{taken_early[taken]}};
        late |= g_half[1].sorted_q[place-taken] & {Width{taken_early[taken]}};
      end
      late_wins = late[Width-1-:KeyBits] < early[Width-1-:KeyBits];
      lowest[place] = late_wins ? late : early;
      if (!late_wins) taken_early <<= 1;
    end
  end

  always_ff @(posedge clk_i) items_o <= lowest;
endmodule
