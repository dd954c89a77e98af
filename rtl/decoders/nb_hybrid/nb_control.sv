// The flooding schedule of two interleaved frames (Harb 2018, 5.3).
//
// An iteration gives each check one turn, first layer first. A frame's next iteration starts when the last has
// left the pipeline, and the other frame's fills that time. A verdict on the first layer's decisions ends the
// frame or counts the iteration.
//
// A slot takes a new frame while its last result may still wait to leave. Until that has left, the new frame's
// first iteration is repeated: it reads no messages, so that changes nothing, and the pipeline never stalls.
module nb_control
  import nb_code_pkg::*;
  import nb_schedule_pkg::*;
(
    input logic        clk_i,
    input logic        rst_i,
    input logic [15:0] limit_i,

    input  logic       frame_waits_i,
    input  logic [7:0] tag_i,
    output logic       frame_taken_o,

    output logic  turn_valid_o,
    output turn_t turn_o,
    output logic  first_iteration_o,
    output logic  load_o,

    // A turn that has been through the pipeline and the parity test.
    input logic  done_valid_i,
    input turn_t done_i,
    input logic  codeword_i,
    input logic  changed_i,     // a decision differs from the received symbol

    input  logic [ 1:0] result_waits_i,
    output logic        finish_o,
    output logic [ 7:0] tag_o,
    output logic [15:0] iterations_o
);
  localparam row_t LastRow = row_t'(Rows - 1);

  logic [1:0] occupied_q, in_pipeline_q, can_start;
  logic [15:0] completed_q[2], iterations;
  logic [7:0] tag_q[2];
  logic last_turn, next_slot, start, verdict;

  assign last_turn = turn_o.layer && turn_o.row == LastRow;
  assign can_start = ~in_pipeline_q & (occupied_q | {2{frame_waits_i}});
  assign next_slot = can_start[!turn_o.slot] ? !turn_o.slot : turn_o.slot;
  assign start = (!turn_valid_o || last_turn) && can_start != '0;
  assign frame_taken_o = load_o && turn_o.row == LastRow;

  always_ff @(posedge clk_i) begin
    if (start) begin
      turn_o <= '{slot: next_slot, odd: occupied_q[next_slot] && completed_q[next_slot][0], default: '0};
      first_iteration_o <= !occupied_q[next_slot] || completed_q[next_slot] == '0;
    end else if (turn_o.row == LastRow) begin
      {turn_o.layer, turn_o.row} <= {1'b1, row_t'(0)};
    end else if (turn_valid_o) begin
      turn_o.row <= turn_o.row + 1'b1;
    end

    if (start) {turn_valid_o, load_o} <= {1'b1, !occupied_q[next_slot]};
    else {turn_valid_o, load_o} <= {turn_valid_o && !last_turn, load_o && !frame_taken_o};

    if (rst_i) {turn_valid_o, load_o, turn_o.slot} <= '0;
  end

  assign verdict = done_valid_i && !done_i.layer && done_i.row == LastRow && !result_waits_i[done_i.slot];
  assign iterations = completed_q[done_i.slot] + 1'b1;
  assign finish_o = verdict && (codeword_i || iterations >= limit_i);
  assign tag_o = tag_q[done_i.slot];
  // A frame that arrives as a codeword comes out of its first iteration unchanged.
  assign iterations_o = limit_i == '0 || (iterations == 16'd1 && codeword_i && !changed_i) ? '0 : iterations;

  always_ff @(posedge clk_i) begin
    if (verdict) completed_q[done_i.slot] <= iterations;
    if (finish_o) occupied_q[done_i.slot] <= 1'b0;
    if (done_valid_i && done_i.layer && done_i.row == LastRow) in_pipeline_q[done_i.slot] <= 1'b0;

    if (start) {occupied_q[next_slot], in_pipeline_q[next_slot]} <= 2'b11;
    if (start && !occupied_q[next_slot]) {completed_q[next_slot], tag_q[next_slot]} <= {16'd0, tag_i};

    if (rst_i) {occupied_q, in_pipeline_q} <= '0;
  end

  logic unused_odd;
  assign unused_odd = done_i.odd;
endmodule
