// Runs the code's program once for each start_i, as one op a clock.
//
// A pass is a run of steps, and is repeated for each chunk of V lanes. Where a step wraps round its block column
// in mid-chunk it takes two ops, one for each side, unless both sides fall in step with the banks. In a syndrome
// check the passes without check nodes are skipped. start_i may come while it runs, and drops what is left.
// done_o is high in the clock in which the program's last op is made; a start_i then loses no clock.
module qc_sequencer
  import qc_pkg::*;
#(
    parameter int V       = 6,
    parameter int RowBits = 8,  // of the deepest bank
    parameter int Steps   = 16
) (
    input logic clk_i,
    input logic rst_i,

    input logic          program_write_i,
    input logic   [21:0] program_address_i,  // {step, 3-bit word}
    input logic   [31:0] program_data_i,
    input logic   [19:0] steps_i,
    input chunk_t        chunks_i,
    input lane_t         last_chunk_lanes_i,

    input  logic start_i,
    input  logic stop_i,
    input  logic syndrome_i,
    input  logic first_iteration_i,
    output logic done_o,

    output logic valid_o,
    input  logic ready_i,
    output op_t  op_o
);
  typedef logic [index_bits(Steps)-1:0] pointer_t;

  pointer_t pointer_q, pointer_d, pass_start_q;
  step_t step;

  // A field's upper bits are stored as 0, so that they take no memory.
  function automatic step_t narrowed(step_t whole);
    lane_t lane = lane_t'({index_bits(V) {1'b1}});
    row_t  row = row_t'({RowBits{1'b1}});
    return whole & step_t
'{
        wrap_chunk: chunk_t'({row, 1'b1}),
        wrap_lane: lane,
        start_bank: lane,
        after_bank: lane,
        start_row: row,
        after_row: row,
        read_offset: row,
        write_offset: row,
        action: '1,
        default: '1
    }
    ;
  endfunction

  // A step's words come in order, and are stored together with the last.
  logic [StepWords-2:0][31:0] earlier_words_q;
  (* no_rw_check *) logic [$bits(step_t)-1:0] steps[Steps];

  always_ff @(posedge clk_i) begin
    if (program_write_i) earlier_words_q <= {program_data_i, earlier_words_q[StepWords-2:1]};
    if (program_write_i && int'(program_address_i[2:0]) == StepWords - 1) begin
      steps[pointer_t'(program_address_i>>3)] <= narrowed($bits(step_t)'({program_data_i, earlier_words_q}));
    end
    step <= steps[pointer_d];
  end

  chunk_t chunk_q;
  logic [7:0] position_q;
  logic running_q, second_half_q;
  logic moving, skipped, wraps_here, in_step, first_half, wrapped, step_done, last_chunk, repeats;

  assign moving = running_q && (!valid_o || ready_i);
  assign skipped = syndrome_i && !step.action.check;
  assign wraps_here = chunk_q == step.wrap_chunk && step.wrap_lane != '0;
  assign in_step = step.start_bank == step.after_bank;
  assign first_half = wraps_here && !in_step && !second_half_q;
  assign wrapped = wraps_here ? second_half_q : chunk_q >= step.wrap_chunk;
  assign step_done = moving && (skipped || !first_half);
  assign last_chunk = chunk_q + 1'b1 == chunks_i;
  assign repeats = step.action.last && !last_chunk && !skipped;
  assign done_o = step_done && !repeats && 20'(pointer_q) + 1'b1 == steps_i;

  always_comb begin
    if (start_i || done_o) pointer_d = '0;
    else if (!step_done) pointer_d = pointer_q;
    else pointer_d = repeats ? pass_start_q : pointer_q + 1'b1;
  end

  always_ff @(posedge clk_i) begin
    pointer_q <= pointer_d;
    if (moving) second_half_q <= !step_done;
    if (step_done) position_q <= step.action.last ? '0 : position_q + 1'b1;
    if (step_done && step.action.last) begin
      chunk_q <= repeats ? chunk_q + 1'b1 : '0;
      pass_start_q <= pointer_d;
    end
    if (done_o) running_q <= 1'b0;
    if (start_i) begin
      running_q <= 1'b1;
      second_half_q <= 1'b0;
      position_q <= '0;
      chunk_q <= '0;
      pass_start_q <= '0;
    end
    if (rst_i || (stop_i && !start_i)) running_q <= 1'b0;
  end

  always_ff @(posedge clk_i) begin
    if (moving) begin
      op_o.window.bank <= wrapped ? step.after_bank : step.start_bank;
      op_o.window.from_lane <= second_half_q ? step.wrap_lane : '0;
      op_o.window.to_lane <= first_half ? step.wrap_lane : last_chunk ? last_chunk_lanes_i : lane_t'(V);
      op_o.window.row <= (wrapped ? step.after_row : step.start_row) + row_t'(chunk_q);
      op_o.window.wrapped_row <= (wrapped || (wraps_here && in_step) ? step.after_row : step.start_row)
          + row_t'(chunk_q) + 1'b1;
      op_o.action <= step.action;
      op_o.read_offset <= step.read_offset;
      op_o.write_offset <= step.write_offset;
      op_o.position <= position_q;
      op_o.whole <= !first_half;
      op_o.syndrome <= syndrome_i;
      op_o.first_iteration <= first_iteration_i;
      if (syndrome_i) op_o.slack <= chunk_q == '0 ? step.syndrome_slack : '0;
      else op_o.slack <= chunk_q == '0 ? step.first_slack : chunk_q == chunk_t'(1) ? step.second_slack : '1;
    end
    if (!valid_o || ready_i) valid_o <= moving && !skipped;
    if (rst_i || stop_i) valid_o <= 1'b0;
  end
endmodule
