// Some lanes with their own source and scoring. A group can finish a frame in every clock.
//
// From the chip, group g takes frames g, g + Groups and so on of the run. Only group 0 has the streams, so it
// takes every frame of a run that uses one. clear_i ends a run and zeroes the counts; reset_lanes_i also resets
// the decoders. Frames move while flowing_i is high, which must wait for clearing_o to fall.
module lane_group
  import rig_build_pkg::*;
  import rig_pkg::*;
#(
    parameter int Group = 0
) (
    input logic clk_i,
    input logic rst_i,
    input logic reset_lanes_i,
    input logic clear_i,
    input logic flowing_i,

    input table_write_t            table_write_i,
    input guide_write_t            guide_write_i,
    input threefry_pkg::schedule_t key_i,
    input run_t                    run_i,

    /* verilator lint_off UNUSEDSIGNAL */
    input  logic                   in_valid_i,
    output logic                   in_ready_o,
    input  logic [StreamWidth-1:0] in_data_i,
    output logic                   out_valid_o,
    input  logic                   out_ready_i,
    output logic [StreamWidth-1:0] out_data_o,
    output logic                   out_last_o,
    /* verilator lint_on UNUSEDSIGNAL */

    input  logic   failure_room_i,
    output logic   failed_o,
    output score_t failure_o,

    input  logic   [HistogramBits-1:0] histogram_bin_i,
    output logic   [HistogramBits-1:0] histogram_top_o,
    output tally_t                     tally_o,

    output logic clearing_o,
    output logic feeding_o,  // A frame is on offer to the lanes.
    output logic decoding_o,  // Some frame has yet to leave them.
    output logic finished_o,  // Every frame is in the counts.
    output fault_e fault_o,
    output index_t fault_index_o
);
  // Which frames

  logic alone, from_chip, frames_left, begins;
  stride_t stride;
  logic [64:0] countdown_q;  // It counts up, and overflows into its top bit after the group's last frame.

  assign alone = !run_i.from_chip || run_i.capture;
  assign from_chip = Group > 0 || run_i.from_chip;
  assign stride = stride_t'(Group == 0 && alone ? 1 : Groups);
  assign frames_left = !countdown_q[64] && (Group == 0 || !alone);

  always_ff @(posedge clk_i) begin
    if (clear_i || begins) begin
      automatic stride_t step = clear_i ? stride_t'(Group + 1) : stride;
      countdown_q <= {1'b0, clear_i ? ~run_i.frames : countdown_q[63:0]} + 65'(step);
    end
  end

  // Sources

  logic source_ready, source_last, chip_valid, host_valid;
  plane_t chip_errors;
  values_t chip_values, host_values;
  index_t chip_index, host_index, source_index;
  seed_t chip_seed, host_seed;
  weight_t chip_channel_errors, host_channel_errors, fed_channel_errors;

  logic hash_valid, hash_ready, hashed;
  threefry_pkg::block_t hash_counter;
  logic [63:0] hash;

  chip_source #(
      .Group(Group)
  ) u_chip_source (
      .clk_i,
      .rst_i           (clear_i),
      .enable_i        (flowing_i),
      .open_i          (flowing_i && run_i.from_chip && (Group == 0 || !alone)),
      .table_write_i,
      .guide_write_i,
      .key_i,
      .from_bins_i     (run_i.from_bins),
      .first_index_i   (run_i.first_index),
      .stride_i        (stride),
      .last_beat_i     (run_i.last_beat),
      .valid_o         (chip_valid),
      .ready_i         (source_ready),
      .last_i          (source_last),
      .errors_o        (chip_errors),
      .values_o        (chip_values),
      .index_o         (chip_index),
      .seed_o          (chip_seed),
      .channel_errors_o(chip_channel_errors),
      .hash_valid_i    (hash_valid),
      .hash_ready_o    (hash_ready),
      .hash_counter_i  (hash_counter),
      .hashed_o        (hashed),
      .hash_o          (hash)
  );

  if (Group == 0) begin : g_host_source
    logic host_ready;

    assign in_ready_o = host_ready && flowing_i && !from_chip;

    host_source u_host_source (
        .clk_i,
        .rst_i           (clear_i),
        .table_write_i,
        .stream_valid_i  (in_valid_i && in_ready_o),
        .stream_ready_o  (host_ready),
        .stream_data_i   (in_data_i),
        .valid_o         (host_valid),
        .ready_i         (source_ready),
        .last_i          (source_last),
        .values_o        (host_values),
        .index_o         (host_index),
        .seed_o          (host_seed),
        .channel_errors_o(host_channel_errors)
    );
  end else begin : g_no_host_source
    assign {in_ready_o, host_valid, host_values, host_index, host_seed, host_channel_errors} = '0;
  end

  assign source_index = from_chip ? chip_index : host_index;

  // Into the decoders

  logic tag_free, fed_ready, fed_last, starved, fed_digest_valid;
  slot_t free_tag, fed_tag, fed_digest_tag;
  values_t fed_values;
  seed_t   fed_seed;
  digest_t fed_digest;

  feeder #(
      .HasHost(Group == 0)
  ) u_feeder (
      .clk_i,
      .rst_i           (clear_i),
      .table_write_i,
      .run_i,
      .stride_i        (stride),
      .source_valid_i  (from_chip ? chip_valid : host_valid),
      .source_ready_o  (source_ready),
      .source_last_o   (source_last),
      .source_entry_i  (entry_t'(source_index)),
      .source_seed_i   (from_chip ? chip_seed : host_seed),
      .host_values_i   (host_values),
      .chip_errors_i   (chip_errors),
      .chip_values_i   (chip_values),
      .may_begin_i     (tag_free && frames_left),
      .tag_i           (free_tag),
      .begins_o        (begins),
      .valid_o         (feeding_o),
      .ready_i         (fed_ready),
      .values_o        (fed_values),
      .last_o          (fed_last),
      .tag_o           (fed_tag),
      .seed_o          (fed_seed),
      .starved_o       (starved),
      .digest_valid_o  (fed_digest_valid),
      .digest_tag_o    (fed_digest_tag),
      .digest_o        (fed_digest),
      .channel_errors_o(fed_channel_errors)
  );

  logic decided_valid, advance;
  plane_t decided_bits;
  label_t decided;
  beat_t  decided_beat_q;

  decoder_lanes u_lanes (
      .clk_i,
      .rst_i           (reset_lanes_i),
      .table_write_i,
      .in_valid_i      (feeding_o),
      .in_ready_o      (fed_ready),
      .in_values_i     (fed_values),
      .in_last_i       (fed_last),
      .in_tag_i        (tag_t'(fed_tag)),
      .in_seed_i       (fed_seed),
      .out_valid_o     (decided_valid),
      .out_ready_i     (advance),
      .out_bits_o      (decided_bits),
      .out_last_o      (decided.last),
      .out_tag_o       (decided.tag),
      .out_iterations_o(decided.iterations),
      .out_converged_o (decided.converged)
  );

  assign decided.beat = MaxBeats > 1 ? decided_beat_q : '0;

  always_ff @(posedge clk_i) begin
    if (clear_i) decided_beat_q <= '0;
    else if (decided_valid && advance) decided_beat_q <= decided.last ? '0 : decided_beat_q + 1'b1;
  end

  // Out of the decoders. A beat is held until it has been captured and scored.

  logic held_valid, held_wrong, tag_found, halted, captured, hash_room, scoring, beat_scored, frame_scored;
  plane_t held_bits;
  label_t held;
  index_t held_index;
  fault_e breach;

  beat_filter u_filter (
      .clk_i,
      .rst_i    (clear_i),
      .table_write_i,
      .advance_i(advance),
      .valid_i  (decided_valid),
      .bits_i   (decided_bits),
      .label_i  (decided),
      .valid_o  (held_valid),
      .bits_o   (held_bits),
      .label_o  (held),
      .wrong_o  (held_wrong)
  );

  always_comb begin
    if (held_valid && !tag_found) breach = FaultUnknownTag;
    else if (held_valid && held.last != (held.beat == run_i.last_beat)) breach = FaultWrongLength;
    else breach = FaultNone;
  end

  // A breach ends the run a little later, and by then it does not matter that its beat was scored.
  assign scoring = held_valid && !halted && captured && failure_room_i && (hash_room || !held.last);
  assign advance = flowing_i && (!held_valid || beat_scored);
  assign frame_scored = beat_scored && held.last;

  tag_table u_tags (
      .clk_i,
      .rst_i         (clear_i),
      .free_o        (tag_free),
      .free_tag_o    (free_tag),
      .take_i        (begins),
      .take_index_i  (source_index),
      .entry_tag_i   (slot_t'(decided.tag)),
      .entry_o       (decided.entry),
      .lookup_tag_i  (held.tag),
      .lookup_found_o(tag_found),
      .lookup_index_o(held_index),
      .release_i     (frame_scored && breach == FaultNone),
      .timeout_i     (run_i.timeout),
      .paused_i      (starved || !advance),
      .breach_i      (breach),
      .halted_o      (halted),
      .fault_o,
      .fault_index_o
  );

  typedef logic [$clog2(Tags+threefry_pkg::Latency+8):0] few_frames_t;

  few_frames_t undecided_q, unhashed_q;  // frames that have begun, and not yet been scored or hashed

  if (Group == 0) begin : g_host_sink
    logic sent;

    assign captured = sent || !run_i.capture;

    host_sink u_sink (
        .clk_i,
        .rst_i         (clear_i),
        .valid_i       (held_valid && run_i.capture && !halted),
        .bits_i        (held_bits),
        .last_i        (held.last),
        .outcome_i     ({held.converged, held.iterations, held_index}),
        .end_of_run_i  (held.last && !frames_left && undecided_q == few_frames_t'(1)),
        .sent_o        (sent),
        .next_i        (beat_scored),
        .stream_valid_o(out_valid_o),
        .stream_ready_i(out_ready_i),
        .stream_data_o (out_data_o),
        .stream_last_o (out_last_o)
    );
  end else begin : g_no_host_sink
    assign captured = 1'b1;
    assign {out_valid_o, out_data_o, out_last_o} = '0;
  end

  logic scored, failed;
  score_t score;
  digest_t input_digest, error_digest;

  scorer u_scorer (
      .clk_i,
      .power_on_i    (rst_i),
      .rst_i         (clear_i),
      .table_write_i,
      .digest_valid_i(fed_digest_valid),
      .digest_tag_i  (fed_digest_tag),
      .digest_i      (fed_digest),
      .go_i          (scoring),
      .done_o        (beat_scored),
      .bits_i        (held_bits),
      .wrong_i       (held_wrong),
      .label_i       (held),
      .index_i       (held_index),
      .score_valid_o (scored),
      .score_o       (score),
      .input_digest_o(input_digest),
      .error_digest_o(error_digest)
  );

  // Counts

  assign failed = score.bit_errors != '0;
  assign failed_o = scored && failed;
  assign failure_o = score;

  group_tally u_tally (
      .*,
      .scored_i        (scored),
      .failed_i        (failed),
      .outcome_i       (score.outcome),
      .input_digest_i  (input_digest),
      .error_digest_i  (error_digest),
      .channel_errors_i(CountsAtSource ? chip_channel_errors | host_channel_errors : fed_channel_errors),
      .hash_valid_o    (hash_valid),
      .hash_ready_i    (hash_ready),
      .hash_counter_o  (hash_counter),
      .hashed_i        (hashed),
      .hash_i          (hash)
  );

  // How far the run has come

  logic hash_awaited_q;

  assign decoding_o = frames_left || undecided_q != '0;
  assign finished_o = !frames_left && unhashed_q == '0 && !out_valid_o && !halted;

  // A borrowed generator may be busy, so then only one frame at a time is on its way to it.
  assign hash_room  = SideCores > 0 || !hash_awaited_q;

  always_ff @(posedge clk_i) begin
    if (begins != frame_scored) undecided_q <= begins ? undecided_q + 1'b1 : undecided_q - 1'b1;
    if (begins != hashed) unhashed_q <= begins ? unhashed_q + 1'b1 : unhashed_q - 1'b1;
    hash_awaited_q <= frame_scored || (hash_awaited_q && !(hash_valid && hash_ready));
    if (clear_i) {undecided_q, unhashed_q, hash_awaited_q} <= '0;
  end
endmodule
