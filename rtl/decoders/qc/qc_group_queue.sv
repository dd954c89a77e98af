// Where ops wait, with their partial sums, until their group's checks are complete.
//
// hold_i comes in the clock after a group's last push, and not again before the clock of start_o, in which the
// group begins to leave. Its ops then leave one a clock: op_o one clock after slot_o names it, and its partial sums
// two clocks after op_o, when its answers have come back.
module qc_group_queue
  import qc_pkg::*;
#(
    parameter int  PartialsWidth = 66,
    parameter op_t UsedOfOp      = '1,  // The other bits leave as 0, and take no memory.
    parameter int  SlotBits      = 6
) (
    input logic clk_i,
    input logic rst_i,

    input  logic                     push_i,
    input  op_t                      op_i,
    input  logic [PartialsWidth-1:0] partials_i,
    output logic [     SlotBits-1:0] push_slot_o,
    input  logic                     hold_i,

    output logic                     start_o,
    output logic [     SlotBits-1:0] slot_o,
    output logic                     valid_o,
    output op_t                      op_o,
    output logic [PartialsWidth-1:0] partials_o
);
  (* no_rw_check *) logic [$bits(op_t)-1:0] ops[2**SlotBits];
  (* no_rw_check *) logic [PartialsWidth-1:0] partials[2**SlotBits];

  logic [SlotBits-1:0] held_end_q, current_end_q, popped_slot_q, answered_slot_q;
  logic held_q, pop;

  assign start_o = held_q && slot_o == current_end_q;
  assign pop = start_o || slot_o != current_end_q;

  always_ff @(posedge clk_i) begin
    if (push_i) begin
      ops[push_slot_o] <= op_i & UsedOfOp;
      partials[push_slot_o] <= partials_i;
    end
    op_o <= ops[slot_o];
    popped_slot_q <= slot_o;
    answered_slot_q <= popped_slot_q;
    partials_o <= partials[answered_slot_q];
  end

  always_ff @(posedge clk_i) begin
    if (push_i) push_slot_o <= push_slot_o + 1'b1;
    if (pop) slot_o <= slot_o + 1'b1;
    valid_o <= pop;
    if (start_o) begin
      held_q <= 1'b0;
      current_end_q <= held_end_q;
    end
    if (hold_i) begin
      held_q <= 1'b1;
      held_end_q <= push_slot_o;
    end
    if (rst_i) begin
      push_slot_o <= '0;
      slot_o <= '0;
      current_end_q <= '0;
      held_q <= 1'b0;
      valid_o <= 1'b0;
    end
  end
endmodule
