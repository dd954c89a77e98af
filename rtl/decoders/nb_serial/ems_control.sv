// Leads one frame through its phases. Each check is fetched, run and stored before the next, so no two can conflict.
//
//   Receive -> Test -> Send
//              Test -> (Fetch -> Run -> Store) for each check -> Test
module ems_control
  import ems_code_pkg::*;
  import ems_network_pkg::*;
  import ems_pkg::*;
(
    input logic        clk_i,
    input logic        rst_i,
    input logic [15:0] limit_i,

    input  logic    in_valid_i,
    output logic    in_ready_o,
    input  logic    in_last_i,
    output column_t column_o,    // that is received, or read to be sent

    // The test and the fetch walk through the table of H, a port a clock.
    output logic  [$clog2(Turns+2)-1:0] turn_o,
    output logic                        tests_o,        // The decision of the turn two clocks ago is there.
    input  logic                        test_fails_i,
    input  logic                        test_passes_i,
    output logic                        loads_o,
    output logic                        stores_o,
    output port_t                       port_o,         // that is loaded or stored
    output step_t                       step_o,

    output logic        sends_o,
    output logic        reads_o,           // The decisions' output may change.
    output logic        out_valid_o,
    input  logic        out_ready_i,
    output logic        out_last_o,
    output logic [15:0] out_iterations_o,
    output logic        out_converged_o
);
  // The last symbol of a check must be in its memories before anything reads them.
  localparam int StoreLatency = 2;

  typedef enum logic [2:0] {
    Receive,
    Test,
    Fetch,
    Run,
    Store,
    Send
  } phase_t;
  typedef logic [$clog2(Ports+FetchLatency)-1:0] clocks_t;

  phase_t phase_q, phase;
  clocks_t clocks_q;  // since the phase began, as far as that matters
  logic is_last_check;

  assign is_last_check = int'(turn_o) == Turns;

  always_comb begin
    phase = phase_q;
    case (phase_q)
      Receive: if (in_valid_i && in_last_i) phase = Test;
      Test: if (test_passes_i || test_fails_i) phase = test_passes_i || out_iterations_o == limit_i ? Send : Fetch;
      Fetch: if (clocks_q == clocks_t'(FetchLatency + Ports - 1)) phase = Run;
      Run: if (step_o == step_t'(IdleStep - 1)) phase = Store;
      Store: if (clocks_q == clocks_t'(Ports + StoreLatency - 1)) phase = is_last_check ? Test : Fetch;
      default: if (out_valid_o && out_ready_i && out_last_o) phase = Receive;
    endcase
  end

  assign in_ready_o = phase_q == Receive;
  assign tests_o = phase_q == Test && clocks_q == clocks_t'(2);
  assign loads_o = phase_q == Fetch && clocks_q >= clocks_t'(FetchLatency);
  assign stores_o = phase_q == Store && clocks_q < clocks_t'(Ports);
  assign port_o = port_t'(phase_q == Fetch ? clocks_q - clocks_t'(FetchLatency) : clocks_q);
  assign sends_o = phase_q == Send;
  assign reads_o = !out_valid_o || out_ready_i;

  always_ff @(posedge clk_i) begin
    phase_q <= phase;
    if (!tests_o) clocks_q <= clocks_q + 1'b1;
    if (phase_q == Test || (phase_q == Fetch && clocks_q < clocks_t'(Ports))) turn_o <= turn_o + 1'b1;
    if (step_o != step_t'(IdleStep)) step_o <= step_o + 1'b1;
    if ((in_valid_i && in_ready_o) || (sends_o && reads_o)) column_o <= column_o + 1'b1;
    if (reads_o) {out_valid_o, out_last_o} <= {sends_o && phase == Send, column_o == column_t'(Symbols - 1)};

    if (phase_q == Receive) out_iterations_o <= '0;
    if (phase_q == Test) out_converged_o <= test_passes_i;
    if (phase != phase_q) begin
      clocks_q <= '0;
      column_o <= '0;
      if (phase == Test || phase_q == Test) turn_o <= '0;
      if (phase == Run) step_o <= '0;
      if (phase_q == Store && phase == Test) out_iterations_o <= out_iterations_o + 1'b1;
    end
    if (rst_i) begin
      phase_q <= Receive;
      step_o <= step_t'(IdleStep);
      {column_o, out_valid_o} <= '0;
    end
  end

`ifdef RIG_ASSERTIONS
  always @(posedge clk_i) begin
    if (!rst_i) begin
      if (in_valid_i && in_ready_o) assert (in_last_i == (column_o == column_t'(Symbols - 1)));
      if (phase_q != Run) assert (step_o == step_t'(IdleStep));
      if (phase_q != Receive) assert (out_iterations_o <= limit_i);
    end
  end
`endif
endmodule
