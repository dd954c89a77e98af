// Types of the min-sum ring, which is built for the one code in qc_code_pkg. See docs/qc-ring.md.
//
// A layer works on a frame for Phases clocks, which is a slot. A block column then passes as P sums a clock:
// in phase t, lane p holds position (origin + p + P t) mod Z. Times count clocks from when a frame enters the
// ring, so that a frame at time t has gone t clocks of its lap.
package qc_ring_pkg;
  import qc_code_pkg::*;
  import qc_node_pkg::*;
  import qc_ring_code_pkg::*;

  localparam int Phases = Z / P;
  localparam int Slots = Lap / Phases;
  localparam int Beats = (N + BeatValues - 1) / BeatValues;

  // The signs of a frame begin to be gathered at this time. Gathering takes a slot, the syndrome one clock and
  // the choice of the slot's next frame another.
  localparam int SignsTime = Lap - Phases - 2;

  typedef logic [(Phases > 1 ? $clog2(Phases) : 1)-1:0] phase_t;
  typedef logic [(Beats > 1 ? $clog2(Beats) : 1)-1:0] beat_t;
  typedef sum_t [P-1:0] sums_t;

  // The ring never stops, so these two counters give every memory its addresses.
  typedef struct packed {
    logic [$clog2(Lap)-1:0] clocks;  // runs freely
    phase_t                 phase;   // of the frame that is entering
  } now_t;

  typedef struct packed {
    logic [7:0]  tag;
    logic [15:0] iterations;
    logic        converged;
  } outcome_t;
endpackage
