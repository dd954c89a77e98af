// Takes the groups' failed frames, lists them for the host, and adds them to the totals.
//
// A group may report up to seven failures after its room_o has fallen. level_o counts those that the host can
// read, with the oldest on oldest_o, and next_i drops that one. settled_o says that none is still waiting
// for its place in the list.
module failure_list
  import rig_build_pkg::*;
  import rig_pkg::*;
(
    input logic clk_i,
    input logic rst_i,

    input  logic   [Groups-1:0] valid_i,
    input  score_t [Groups-1:0] scores_i,
    output logic   [Groups-1:0] room_o,

    input  logic                         next_i,
    output logic    [FailureDepthBits:0] level_o,
    output score_t                       oldest_o,
    output totals_t                      totals_o,
    output logic                         settled_o
);
  // Those seven, and one for each clock by which room_o lags. The scorer holds only five.
  localparam int OnTheirWay = 9;

  logic push, pushed_q, list_room_q, readable;
  /* verilator lint_off UNUSEDSIGNAL */
  logic   has_room;  // Only the assertion reads it.
  /* verilator lint_on UNUSEDSIGNAL */
  score_t pushed;

  if (Groups == 1) begin : g_direct
    assign {push, pushed} = {valid_i, scores_i};
    assign room_o = list_room_q;
    assign settled_o = 1'b1;

  end else begin : g_merged
    // Groups can fail in the same clock, so each has a short queue, and those take turns.
    localparam int QueueBits = 4;

    logic [$clog2(Groups)-1:0] turn_q;
    logic [Groups-1:0] waiting;
    score_t [Groups-1:0] heads;

    for (genvar group = 0; group < Groups; group++) begin : g_group
      logic [QueueBits:0] level;

      fifo #(
          .Width    ($bits(score_t)),
          .DepthBits(QueueBits)
      ) u_queue (
          .clk_i,
          .rst_i,
          .push_i (valid_i[group]),
          .data_i (scores_i[group]),
          .pop_i  (list_room_q && turn_q == group),
          .data_o (heads[group]),
          .level_o(level)
      );

      assign waiting[group] = level != '0;

      always_ff @(posedge clk_i) room_o[group] <= int'(level) <= 2 ** QueueBits - OnTheirWay;
    end

    assign settled_o = waiting == '0;

    always_ff @(posedge clk_i) begin
      push <= list_room_q && waiting[turn_q];
      if (!settled_o) begin
        pushed <= heads[turn_q];
        turn_q <= int'(turn_q) == Groups - 1 ? '0 : turn_q + 1'b1;
      end
      if (rst_i) {push, turn_q} <= '0;
    end
  end

  stream_buffer #(
      .Width    ($bits(score_t)),
      .DepthBits(FailureDepthBits)
  ) u_list (
      .clk_i,
      .rst_i,
      .in_valid_i (push),
      .in_ready_o (has_room),
      .in_data_i  (pushed),
      .out_valid_o(readable),
      .out_ready_i(next_i),
      .out_data_o (oldest_o)
  );

  // A failure takes two clocks to reach oldest_o, and so it does to be counted.
  always_ff @(posedge clk_i) begin
    pushed_q <= push;
    if (pushed_q != (next_i && readable)) level_o <= pushed_q ? level_o + 1'b1 : level_o - 1'b1;
    list_room_q <= int'(level_o) <= 2 ** FailureDepthBits - OnTheirWay;
    if (rst_i) {pushed_q, level_o} <= '0;
  end

  totals u_totals (
      .clk_i,
      .rst_i,
      .valid_i(push),
      .score_i(pushed),
      .totals_o
  );

`ifdef RIG_ASSERTIONS
  // formal/failure_list_proof.sv proves this, with the scorers that feed the list.
  a_no_failure_is_dropped :
  assert property (@(posedge clk_i) disable iff (rst_i) has_room || !push);
`endif
endmodule
