// Rewinding (Le 2017, 3.4.2) and a p0 that changes with the iteration (4.4.2).
//
// An attempt has attempt_length_i iterations, and within it p0 steps after every PhaseLength. Between two phases
// pause_o takes one clock, in which the LFSR starts again from seed_o and, with rewind_o, the word from the
// channel's. With load_i, seed_o is the frame's own.
module flip_phases
  import flip_variant_pkg::*;
(
    input  logic        clk_i,
    input  logic        load_i,
    input  logic        unfinished_i,
    input  logic        iterate_i,
    input  logic [31:0] seed_i,
    input  logic [ 8:0] threshold_i,
    input  logic [15:0] attempt_length_i,
    output logic        pause_o,
    output logic        rewind_o,
    output logic [31:0] seed_o,
    output logic [ 8:0] threshold_o
);
  localparam logic [31:0] SeedStep = 32'h9E3779B9;

  logic [15:0] in_attempt_q, in_phase_q;
  logic [31:0] next_seed_q;
  logic signed [10:0] stepped;

  assign rewind_o = Rewinds && unfinished_i && in_attempt_q == attempt_length_i;
  assign pause_o  = rewind_o || (StepsP0 && unfinished_i && in_phase_q == 16'(PhaseLength));
  assign seed_o   = load_i ? seed_i : next_seed_q;
  assign stepped  = 11'(threshold_o) + 11'(ThresholdStep);

  always_ff @(posedge clk_i) begin
    if (iterate_i) {in_attempt_q, in_phase_q} <= {in_attempt_q + 1'b1, in_phase_q + 1'b1};
    if (load_i || pause_o) begin
      in_phase_q  <= '0;
      next_seed_q <= seed_o + SeedStep;
      threshold_o <= stepped < 1 ? 9'd1 : stepped > 256 ? 9'd256 : 9'(stepped);
    end
    if (load_i || rewind_o) {in_attempt_q, threshold_o} <= {16'd0, threshold_i};
  end
endmodule
