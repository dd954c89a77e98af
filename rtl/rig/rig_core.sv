// The groups of lanes, what they share, and the control of a run.
//
// start_i clears the counts and runs run_i.frames frames; the settings must stay still until running_o falls.
// When the list of failures or the output stream is full, the decoders are held and nothing is dropped. A fault
// ends the run and stays until the next start or abort. The count of a histogram bin takes Groups + 2 clocks to
// follow histogram_bin_i.
module rig_core
  import rig_build_pkg::*;
  import rig_pkg::*;
(
    input logic clk_i,
    input logic rst_i,

    input logic                 abort_i,
    input logic                 start_i,
    input table_write_t         table_write_i,
    input threefry_pkg::block_t key_i,
    input run_t                 run_i,

    input  logic                   in_valid_i,
    output logic                   in_ready_o,
    input  logic [StreamWidth-1:0] in_data_i,
    output logic                   out_valid_o,
    input  logic                   out_ready_i,
    output logic [StreamWidth-1:0] out_data_o,
    output logic                   out_last_o,

    output logic    running_o,
    output fault_e  fault_o,
    output index_t  fault_index_o,
    output tally_t  tally_o,
    output totals_t totals_o,
    output count_t  cycles_o,

    input  logic                        next_failure_i,
    output logic   [FailureDepthBits:0] failures_o,
    output score_t                      failure_o,

    input  logic [HistogramBits-1:0] histogram_bin_i,
    output logic [HistogramBits-1:0] histogram_top_o
);
  logic clear, flowing_q, guide_ready;
  guide_write_t guide_write;
  threefry_pkg::schedule_t key_schedule_q;

  assign clear = rst_i || abort_i || start_i;

  always_ff @(posedge clk_i) if (start_i) key_schedule_q <= threefry_pkg::key_schedule(key_i);

  guide_builder u_guide_builder (
      .clk_i,
      .rst_i,
      .table_write_i,
      .from_bins_i  (run_i.from_bins),
      .wanted_i     (running_o && run_i.from_chip),
      .ready_o      (guide_ready),
      .guide_write_o(guide_write)
  );

  logic [Groups-1:0] failed, failure_room, clearing, feeding, decoding, finished;
  score_t [Groups-1:0] failures;
  logic failures_settled;

  for (genvar group = 0; group < Groups; group++) begin : g_group
    /* verilator lint_off UNUSEDSIGNAL */
    logic in_ready, out_valid, out_last;  // Only group 0 has the streams.
    logic [StreamWidth-1:0] out_data;
    /* verilator lint_on UNUSEDSIGNAL */
    logic [HistogramBits-1:0] own_top, top;
    tally_t own_tally, tally;
    fault_e own_fault, fault;
    index_t own_fault_index, fault_index;

    lane_group #(
        .Group(group)
    ) u_group (
        .clk_i,
        .rst_i,
        .reset_lanes_i  (rst_i || abort_i),
        .clear_i        (clear),
        .flowing_i      (flowing_q),
        .table_write_i,
        .guide_write_i  (guide_write),
        .key_i          (key_schedule_q),
        .run_i,
        .in_valid_i,
        .in_ready_o     (in_ready),
        .in_data_i,
        .out_valid_o    (out_valid),
        .out_ready_i,
        .out_data_o     (out_data),
        .out_last_o     (out_last),
        .failure_room_i (failure_room[group]),
        .failed_o       (failed[group]),
        .failure_o      (failures[group]),
        .histogram_bin_i,
        .histogram_top_o(own_top),
        .tally_o        (own_tally),
        .clearing_o     (clearing[group]),
        .feeding_o      (feeding[group]),
        .decoding_o     (decoding[group]),
        .finished_o     (finished[group]),
        .fault_o        (own_fault),
        .fault_index_o  (own_fault_index)
    );

    // Each group adds its results to those of the groups before it, which takes a clock.
    if (group == 0) begin : g_first
      assign {tally, top, fault_index} = {own_tally, own_top, own_fault_index};
      assign fault = own_fault;
    end else begin : g_later
      tally_t earlier;

      assign earlier = g_group[group-1].tally;

      always_ff @(posedge clk_i) begin
        tally.frames <= earlier.frames + own_tally.frames;
        tally.iterations <= earlier.iterations + own_tally.iterations;
        tally.channel_errors <= earlier.channel_errors + own_tally.channel_errors;
        tally.signature <= earlier.signature + own_tally.signature;
        tally.histogram_count <= earlier.histogram_count + own_tally.histogram_count;
        top <= own_top > g_group[group-1].top ? own_top : g_group[group-1].top;

        // The first fault to arrive is kept.
        if (fault == FaultNone && own_fault != FaultNone) begin
          fault <= own_fault;
          fault_index <= own_fault_index;
        end else if (fault == FaultNone) begin
          fault <= g_group[group-1].fault;
          fault_index <= g_group[group-1].fault_index;
        end
        if (clear) begin
          tally <= '0;
          fault <= FaultNone;
        end
      end
    end
  end

  assign {in_ready_o, out_valid_o} = {g_group[0].in_ready, g_group[0].out_valid};
  assign {out_data_o, out_last_o} = {g_group[0].out_data, g_group[0].out_last};
  assign tally_o = g_group[Groups-1].tally;
  assign histogram_top_o = g_group[Groups-1].top;
  assign fault_index_o = g_group[Groups-1].fault_index;

  failure_list u_failures (
      .clk_i,
      .rst_i    (clear),
      .valid_i  (failed),
      .scores_i (failures),
      .room_o   (failure_room),
      .next_i   (next_failure_i),
      .level_o  (failures_o),
      .oldest_o (failure_o),
      .totals_o,
      .settled_o(failures_settled)
  );

  // Run control

  // After the last frame, the totals take five clocks, and the sums over the groups one each.
  localparam int SettlingClocks = 5 + Groups;

  logic [$clog2(SettlingClocks+1)-1:0] settled_q;
  logic first_frame_in_q, ends;

  assign ends = int'(settled_q) == SettlingClocks || g_group[Groups-1].fault != FaultNone;

  always_ff @(posedge clk_i) begin
    if (clear) begin
      running_o <= start_i && !abort_i && !rst_i;
      fault_o <= FaultNone;
      {flowing_q, settled_q, first_frame_in_q, cycles_o} <= '0;
    end else if (running_o) begin
      running_o <= !ends;
      flowing_q <= !ends && clearing == '0 && (guide_ready || !run_i.from_chip);
      fault_o   <= g_group[Groups-1].fault;
      settled_q <= flowing_q && &finished && failures_settled ? settled_q + 1'b1 : '0;
      if (feeding != '0) first_frame_in_q <= 1'b1;
      if ((feeding != '0 || first_frame_in_q) && decoding != '0) cycles_o <= cycles_o + 1'b1;
    end
  end
endmodule
