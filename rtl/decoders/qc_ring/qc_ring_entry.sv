// Gathers the next frame from its beats, and feeds it into a free slot with all its block columns side by side.
//
// turn_i is high in a slot's last clock. If offered_o is high then, admit_i may take that frame, and fresh_o is
// high while the next slot carries it. In every other slot, sums_o is sums_i.
module qc_ring_entry
  import qc_code_pkg::*;
  import qc_node_pkg::*;
  import qc_ring_code_pkg::*;
  import qc_ring_pkg::*;
(
    input logic clk_i,
    input logic rst_i,

    input  logic                          in_valid_i,
    output logic                          in_ready_o,
    input  logic [BeatValues*LlrBits-1:0] in_values_i,
    input  logic                          in_last_i,
    input  logic [                   7:0] in_tag_i,

    input  logic        turn_i,
    output logic        offered_o,
    output logic  [7:0] tag_o,
    input  logic        admit_i,
    output logic        fresh_o,
    input  sums_t       sums_i   [Columns],
    output sums_t       sums_o   [Columns]
);
  // One frame is gathered while another waits for its slot, or enters it.

  /* verilator lint_off UNUSEDSIGNAL */
  logic [Beats*BeatValues*LlrBits-1:0] gathered_q;  // The last beat may end in padding.
  /* verilator lint_on UNUSEDSIGNAL */
  logic [Columns-1:0][Z*LlrBits-1:0] frame_q;
  logic [Beats-1:0] beat_q;  // one-hot
  logic [7:0] gathered_tag_q, waiting_tag_q;
  logic complete_q, waiting_q, take, move_up;

  assign move_up = complete_q && !waiting_q && (!fresh_o || turn_i);
  assign in_ready_o = !complete_q || move_up;
  assign take = in_valid_i && in_ready_o;
  assign offered_o = waiting_q || move_up;
  assign tag_o = waiting_q ? waiting_tag_q : gathered_tag_q;

  for (genvar beat = 0; beat < Beats; beat++) begin : g_beat
    always_ff @(posedge clk_i) begin
      if (take && beat_q[beat]) gathered_q[beat*BeatValues*LlrBits+:BeatValues*LlrBits] <= in_values_i;
    end
  end

  // This counts the phases of a fresh frame, and is Phases otherwise.
  logic [$clog2(Phases+1)-1:0] choice_q;

  always_ff @(posedge clk_i) begin
    if (take) {beat_q, gathered_tag_q} <= {in_last_i ? Beats'(1) : beat_q << 1, in_tag_i};
    if (in_ready_o) complete_q <= take && in_last_i;
    if (move_up) {frame_q, waiting_tag_q} <= {gathered_q[N*LlrBits-1:0], gathered_tag_q};
    waiting_q <= offered_o && !admit_i;
    if (fresh_o) choice_q <= choice_q + 1'b1;
    if (turn_i) {fresh_o, choice_q} <= {admit_i, admit_i ? '0 : $bits(choice_q)'(Phases)};
    if (rst_i) {beat_q, complete_q, waiting_q, fresh_o} <= {Beats'(1), 3'b0};
  end

  for (genvar column = 0; column < Columns; column++) begin : g_column
    logic [Z*LlrBits-1:0] from_origin;
    logic [P-1:0][LlrBits-1:0] circling, chosen;

    assign from_origin = (Z * LlrBits)'({2{frame_q[column]}} >> TapOrigin[column] * LlrBits);
    always_comb for (int p = 0; p < P; p++) circling[p] = sums_i[column][p][LlrBits-1:0];

    word_selector #(
        .Width(P * LlrBits),
        .Words(Phases + 1)
    ) u_choice (
        .words_i ({circling, from_origin}),
        .number_i(choice_q),
        .word_o  (chosen)
    );

    // Above an LLR's bits, a fresh sum has copies of its sign.
    always_comb begin
      for (int p = 0; p < P; p++) begin
        sums_o[column][p] = fresh_o ? {SumBits{chosen[p][LlrBits-1]}} : sums_i[column][p];
        sums_o[column][p][LlrBits-1:0] = chosen[p];
      end
    end
  end

`ifdef RIG_ASSERTIONS
  admitted_in_turn :
  assert property (@(posedge clk_i) disable iff (rst_i) admit_i |-> turn_i && offered_o);
  frame_has_its_beats :
  assert property (@(posedge clk_i) disable iff (rst_i) take |-> in_last_i == beat_q[Beats-1]);
`endif
endmodule
