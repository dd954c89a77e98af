// A group's noise engines, with their parts put side by side and cut into beats.
//
// A beat is BSC errors on errors_o, or with from_bins_i the values of a sent 0 on values_o. last_i tells it that
// the beat on offer is its frame's last. For open_i, index_i and the side calls, see noise_engine; engine 0 takes
// those calls if no core is built for them. With CountsAtSource, channel_errors_o gives the errors of each beat
// for one clock, three clocks after the beat has left.
module noise_source
  import rig_build_pkg::*;
  import rig_pkg::*;
#(
    parameter int FirstCore = 0
) (
    input logic                    clk_i,
    input logic                    rst_i,
    input logic                    enable_i,
    input logic                    open_i,
    input table_write_t            table_write_i,
    input guide_write_t            guide_write_i,
    input threefry_pkg::schedule_t key_i,
    input logic                    from_bins_i,
    input beat_t                   last_beat_i,
    input index_t                  index_i,
    input stride_t                 stride_i,

    input  logic                        side_valid_i,
    output logic                        side_ready_o,
    input  logic                        side_keyed_i,
    input  threefry_pkg::block_t        side_counter_i,
    output logic                        side_step_o,
    output logic                 [63:0] side_draws_o,

    output logic    valid_o,
    input  logic    ready_i,
    /* verilator lint_off UNUSEDSIGNAL */
    input  logic    last_i,  // Only the BSC needs it.
    /* verilator lint_on UNUSEDSIGNAL */
    output plane_t  errors_o,
    output values_t values_o,
    output weight_t channel_errors_o
);
  localparam int PartBits = DrawsPerCall * ValueBits;

  logic from_bins, errors_valid, values_valid, segments_taken, parts_taken;
  weight_t frame_values_q;
  part_t   parts_q;

  assign from_bins = uses_bins(from_bins_i);
  assign valid_o   = from_bins ? values_valid : errors_valid;

  always_ff @(posedge clk_i) begin
    frame_values_q <= weight_t'(FixedCode ? MaxBeats * BeatValues : (int'(last_beat_i) + 1) * BeatValues);
    if (from_bins) parts_q <= part_t'((int'(frame_values_q) + DrawsPerCall - 1) >> $clog2(DrawsPerCall));
    else parts_q <= part_t'((int'(frame_values_q) + SegmentBits - 1) >> $clog2(SegmentBits));
  end

  // Only engine 0 lends, and what a source leaves out is not used.
  /* verilator lint_off UNUSEDSIGNAL */
  logic [Generators-1:0] part_valid, side_ready, side_step;
  logic [Generators-1:0][63:0] side_draws;
  logic [Generators-1:0][SegmentBits-1:0] parts;
  logic [Generators-1:0][8:0] part_errors;
  /* verilator lint_on UNUSEDSIGNAL */

  assign {side_ready_o, side_step_o, side_draws_o} = {side_ready[0], side_step[0], side_draws[0]};

  for (genvar engine = 0; engine < Generators; engine++) begin : g_engine
    localparam bit Lends = engine == 0 && SideCores == 0;

    logic in_use;

    assign in_use = open_i && (from_bins || engine < BscGenerators);

    noise_engine #(
        .Engine(engine),
        .Core  (FirstCore + engine),
        .Lends (Lends)
    ) u_engine (
        .*,
        .enable_i    (Lends ? enable_i : in_use),
        .open_i      (in_use),
        .parts_i     (parts_q),
        .side_ready_o(side_ready[engine]),
        .side_step_o (side_step[engine]),
        .side_draws_o(side_draws[engine]),
        .valid_o     (part_valid[engine]),
        .ready_i     (segments_taken || parts_taken),
        .noise_o     (parts[engine]),
        .errors_o    (part_errors[engine])
    );
  end

  if (HasGaps) begin : g_errors
    logic segments_valid, segments_ready;

    assign segments_valid = !from_bins && &part_valid[BscGenerators-1:0];
    assign segments_taken = segments_valid && segments_ready;

    resizer #(
        .InWidth (BscGenerators * SegmentBits),
        .OutWidth(BeatValues),
        .OneBeat (MaxBeats == 1)
    ) u_beats (
        .clk_i,
        .rst_i,
        .in_valid_i (segments_valid),
        .in_ready_o (segments_ready),
        .in_data_i  (parts[BscGenerators-1:0]),
        .out_valid_o(errors_valid),
        .out_ready_i(ready_i),
        .last_i,
        .out_data_o (errors_o)
    );
  end else begin : g_no_errors
    assign {segments_taken, errors_valid, errors_o} = '0;
  end

  if (HasBins) begin : g_values
    logic [Generators-1:0][PartBits-1:0] drawn;
    logic drawn_valid, drawn_ready;

    always_comb for (int engine = 0; engine < Generators; engine++) drawn[engine] = parts[engine][PartBits-1:0];

    assign drawn_valid = from_bins && &part_valid;
    assign parts_taken = drawn_valid && drawn_ready;

    value_buffer u_beats (
        .clk_i,
        .rst_i,
        .last_beat_i,
        .in_valid_i (drawn_valid),
        .in_ready_o (drawn_ready),
        .in_values_i(drawn),
        .valid_o    (values_valid),
        .ready_i,
        .values_o
    );
  end else begin : g_no_values
    assign {parts_taken, values_valid, values_o} = '0;
  end

  // A beat holds whole segments, which all enter it before it leaves. Those of a beat that no frame of the run
  // takes are never counted.
  if (CountsAtSource) begin : g_counted
    logic [BscGenerators-1:0][8:0] taken_errors_q;
    logic [1:0] left_q;
    weight_t taken_sum_q, beat_sum_q;

    always_ff @(posedge clk_i) begin
      automatic weight_t sum = '0;
      for (int engine = 0; engine < BscGenerators; engine++) sum += weight_t'(taken_errors_q[engine]);
      taken_errors_q <= segments_taken ? part_errors : '0;
      taken_sum_q <= sum;
      left_q <= {left_q[0], valid_o && ready_i};
      beat_sum_q <= (left_q[1] ? '0 : beat_sum_q) + taken_sum_q;
      channel_errors_o <= left_q[1] ? beat_sum_q : '0;
      if (rst_i) {taken_errors_q, taken_sum_q, left_q, beat_sum_q, channel_errors_o} <= '0;
    end
  end else begin : g_not_counted
    assign channel_errors_o = '0;
  end
endmodule
