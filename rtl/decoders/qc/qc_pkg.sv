// Types and constants of the reconfigurable quasi-cyclic decoder. docs/qc-decoders.md explains its program.
//
// Fields have the widths that the configuration port gives them. Each module uses only the low bits that its
// parameters call for, and synthesis drops the rest.
package qc_pkg;
  typedef logic [19:0] row_t;  // an address in every bank
  typedef logic [9:0] lane_t;  // a lane, a bank, or a number of them
  typedef logic [15:0] chunk_t;
  typedef logic [7:0] slack_t;

  // The top bits of a configuration address.
  typedef enum logic [1:0] {
    RegionRegisters,
    RegionOutputTable,
    RegionPhiTable,
    RegionProgram
  } region_e;

  // Sum-product nodes work on phi(x) = -ln tanh(x / 2), with 12 fraction bits.
  localparam int PhiBits = 14;
  localparam int PhiIndexBits = 7;

  // What a step starts from, and what it does with the stored message.
  typedef enum logic [1:0] {
    BaseSum,
    BaseLlr,
    BasePrevious,
    BaseZero
  } base_e;

  typedef enum logic [1:0] {
    TermNone,
    TermMinusOld,  // In the first iteration the old message counts as 0.
    TermPlus
  } term_e;

  typedef struct packed {
    logic  last;           // of its pass
    logic  write_message;
    logic  write_sum;
    logic  check;          // goes through the check nodes
    term_e term;
    base_e base;
  } action_t;

  // One step of a pass, for every chunk of V lanes. A step walks once round a block column: from start_*, and
  // from after_* once it has wrapped, which is at lane wrap_lane of chunk wrap_chunk.
  typedef struct packed {
    slack_t  first_slack;     // writes that may be pending when chunk 0 is read
    slack_t  second_slack;    // for chunk 1; it covers the whole column, so later chunks need none
    slack_t  syndrome_slack;  // the same for chunk 0 in a syndrome check
    action_t action;
    chunk_t  wrap_chunk;
    lane_t   wrap_lane;
    row_t    start_row;
    lane_t   start_bank;
    row_t    after_row;
    lane_t   after_bank;
    row_t    read_offset;     // from a sum's row to its message's
    row_t    write_offset;
  } step_t;

  localparam int StepWords = ($bits(step_t) + 31) / 32;

  // Which memory words one clock touches: lane l is bank (bank + l) mod V, for from_lane <= l < to_lane.
  typedef struct packed {
    lane_t bank;
    lane_t from_lane;
    lane_t to_lane;
    row_t  row;          // of the banks from `bank` up
    row_t  wrapped_row;  // of those below it
  } window_t;

  // One clock's work.
  typedef struct packed {
    window_t    window;
    action_t    action;
    row_t       read_offset;
    row_t       write_offset;
    logic [7:0] position;         // of the step in its pass
    logic       whole;            // not the first half of a step that wraps
    logic       syndrome;         // only looks at the parities
    logic       first_iteration;
    slack_t     slack;
  } op_t;

  /* verilator lint_off UNUSEDSIGNAL */
  function automatic logic writes(op_t op);
    return (op.action.write_sum || op.action.write_message) && !op.syndrome;
  endfunction

  // A group is one chunk of one pass.
  function automatic logic ends_group(op_t op);
    return op.action.last && op.whole;
  endfunction
  /* verilator lint_on UNUSEDSIGNAL */

  function automatic int index_bits(int entries);
    return entries > 1 ? $clog2(entries) : 1;
  endfunction
endpackage
