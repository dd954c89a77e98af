// The item of the first place at which two lists have the same symbol, or all ones if none has. Combinational.
//
// It searches groups of four, and then the groups. The kept signals are each one LUT, which synthesis does not
// find by itself.
module nb_first_match
  import nb_pkg::*;
#(
    parameter int Count = Ecn2Bubbles,  // a multiple of four
    parameter int Width = LlrBits
) (
    input  symbol_t             a_i    [Count],
    input  symbol_t             b_i    [Count],
    input  logic    [Width-1:0] items_i[Count],
    output logic    [Width-1:0] item_o
);
  localparam int Groups = Count / 4;
  localparam int GroupBits = $clog2(Groups + 1);

  if (Count % 4 != 0) begin : g_bad_count
    $error("Count is %0d, but must be a multiple of four", Count);
  end

  (* keep *) logic [Groups-1:0] found;
  logic [Width-1:0] firsts[Groups+1];
  logic [GroupBits-1:0] first_group;

  for (genvar group = 0; group < Groups; group++) begin : g_group
    (* keep *) logic [3:0] low_equal, high_equal;
    logic [3:0] equal;
    logic [1:0] index;

    for (genvar i = 0; i < 4; i++) begin : g_place
      assign low_equal[i]  = a_i[4*group+i][2:0] == b_i[4*group+i][2:0];
      assign high_equal[i] = a_i[4*group+i][5:3] == b_i[4*group+i][5:3];
    end

    assign equal = low_equal & high_equal;
    assign index = equal[0] ? 2'd0 : equal[1] ? 2'd1 : equal[2] ? 2'd2 : 2'd3;
    assign found[group] = index != 2'd3 || equal[3];

    nb_selector #(4, Width) u_place (
        .items_i(items_i[4*group+:4]),
        .index_i(index),
        .item_o (firsts[group])
    );
  end

  assign firsts[Groups] = '1;

  always_comb begin
    first_group = GroupBits'(Groups);
    for (int group = Groups - 1; group >= 0; group--) if (found[group]) first_group = GroupBits'(group);
  end

  nb_selector #(Groups + 1, Width) u_group (
      .items_i(firsts),
      .index_i(first_group),
      .item_o
  );
endmodule
