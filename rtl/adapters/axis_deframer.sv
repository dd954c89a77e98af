// Passes on the words of a core's frame that hold its bits, without those before and after them.
//
// The last of those words waits here until the core has ended the frame, and then leaves with the frame's
// iterations and converged flag. If the core's `last` is out of place, the frame's final word has misframed_o.
// Valid/ready on both sides.
module axis_deframer #(
    parameter int Width        = 8,
    parameter int HeaderWords  = 1,
    parameter int Words        = 4,
    parameter int TrailerWords = 1,
    parameter bit HasLast      = 1'b1,
    // Take the last word even if it cannot leave yet, for a core that gives its status only after that.
    parameter bit HoldsLast    = 1'b0,
    // The transfers, from 0, with which the two are read.
    parameter int IterationsAt = 0,
    parameter int ConvergedAt  = 5
) (
    input  logic             clk_i,
    input  logic             rst_i,
    input  logic             in_valid_i,
    output logic             in_ready_o,
    input  logic [Width-1:0] in_data_i,
    input  logic             in_last_i,
    input  logic [     15:0] in_iterations_i,
    input  logic             in_converged_i,
    output logic             out_valid_o,
    input  logic             out_ready_i,
    output logic [Width-1:0] out_data_o,
    output logic [     15:0] out_iterations_o,
    output logic             out_converged_o,
    output logic             out_misframed_o
);
  localparam int Transfers = HeaderWords + Words + TrailerWords;
  localparam int LastWord = HeaderWords + Words - 1;
  // A `last` that is late is awaited for so many clocks, so that the message can say how late it was.
  localparam int Patience = 255;

  typedef logic [$clog2(Transfers+Patience+2)-1:0] place_t;

  place_t place_q;
  logic [7:0] overdue_q;
  logic [Width-1:0] held_q;
  logic [15:0] iterations_q;
  logic converged_q, ended_q, misframed_q, ends, misframed, passes, moves, gives_up;

  assign ends = HasLast ? in_last_i : place_q == place_t'(Transfers - 1);
  assign misframed = ends && place_q != place_t'(Transfers - 1);
  assign passes = int'(place_q) >= HeaderWords && (int'(place_q) < LastWord || (int'(place_q) == LastWord && ends && !HoldsLast));
  assign gives_up = overdue_q == 8'(Patience);
  assign moves = in_valid_i && in_ready_o;

  assign in_ready_o = !ended_q && (!passes || out_ready_i);
  assign out_valid_o = ended_q || (in_valid_i && passes);
  assign out_data_o = ended_q ? held_q : in_data_i;
  assign out_iterations_o = !ended_q && place_q == place_t'(IterationsAt) ? in_iterations_i : iterations_q;
  assign out_converged_o = !ended_q && place_q == place_t'(ConvergedAt) ? in_converged_i : converged_q;
  assign out_misframed_o = ended_q ? misframed_q : misframed;

  always_ff @(posedge clk_i) begin
    if (out_ready_i) ended_q <= 1'b0;
    if (moves) begin
      place_q <= ends ? '0 : place_q + 1'b1;
      {iterations_q, converged_q} <= {out_iterations_o, out_converged_o};
      if (place_q == place_t'(LastWord)) held_q <= in_data_i;
      if (ends && !passes) {ended_q, misframed_q} <= {1'b1, misframed};
    end
    overdue_q <= place_q >= place_t'(Transfers) && !gives_up ? overdue_q + 1'b1 : '0;
    if (gives_up) {place_q, ended_q, misframed_q} <= {place_t'(0), 2'b11};
    if (rst_i) {place_q, overdue_q, ended_q} <= '0;
  end

`ifdef RIG_SIMULATION
  // The host puts these numbers into its message. `sent` is 0 if no `last` came, and `expected` 0 after a reset.
  import "DPI-C" function void rig_note_framing(
    int sent,
    int expected
  );

  always @(posedge clk_i) begin
    if (rst_i) rig_note_framing(0, 0);
    else if (moves && misframed) rig_note_framing(int'(place_q) + 1, Transfers);
    else if (gives_up) rig_note_framing(0, Transfers);
  end
`endif

`ifdef RIG_ASSERTIONS
  // This holds only if the core keeps the same rule.
  stream_checker #(
      .Width(Width + 1)
  ) u_output_rules (
      .*,
      .valid_i(out_valid_o),
      .ready_i(out_ready_i),
      .data_i ({out_data_o, out_misframed_o})
  );
`endif
endmodule
