// One generator and what turns its draws into noise, as docs/frames.md defines it. It makes one call a clock.
//
// The noise of a frame comes in parts_i parts: 256-bit segments of BSC errors, or with from_bins_i the values
// of a sent 0, four to a part. Of each frame this takes part Engine, then one in every round of the engines,
// until together they have covered the frame. It gives its parts out in order, and never ends. It starts at
// index_i when open_i rises; after that, index_i is any frame that has not left it yet.
//
// How many calls a segment needs is known only at the far end of the pipeline, so an unfinished one goes round
// again while later ones proceed. Each part has a slot, where it waits for its turn to leave. A part begins only
// when a slot is free, so nothing behind the engine can stop its pipeline.
//
// With Lends, the generator also takes the calls of side_calls, ahead of new parts. That needs only enable_i.
module noise_engine
  import rig_build_pkg::*;
  import rig_pkg::*;
#(
    parameter int Engine = 0,
    parameter int Core   = 0,
    parameter bit Lends  = 1'b0
) (
    input logic                    clk_i,
    input logic                    rst_i,
    input logic                    enable_i,
    input logic                    open_i,
    input table_write_t            table_write_i,
    input guide_write_t            guide_write_i,
    input threefry_pkg::schedule_t key_i,
    input logic                    from_bins_i,
    input part_t                   parts_i,
    input index_t                  index_i,
    input stride_t                 stride_i,

    input  logic                        side_valid_i,
    output logic                        side_ready_o,
    input  logic                        side_keyed_i,
    input  threefry_pkg::block_t        side_counter_i,
    output logic                        side_step_o,     // The call's draws come threefry_pkg::Latency of these later.
    output logic                 [63:0] side_draws_o,

    output logic                   valid_o,
    input  logic                   ready_i,
    output logic [SegmentBits-1:0] noise_o,
    output logic [            8:0] errors_o  // in a segment
);
  localparam bit MakesGaps = Engine < BscGenerators;
  // A slot is held for a few trips round the pipeline, which takes 25 clocks.
  localparam int SlotBits = MakesGaps ? 7 : 6;
  localparam int SearchSteps = 3, PlacingSteps = 3, RowSteps = 2;
  localparam int LoopSteps = 1 + threefry_pkg::Latency + SearchSteps + PlacingSteps;

  // The engine that takes a short frame's last segment needs fewer rows.
  localparam int BitsLeft = MaxFrame - Engine * SegmentBits;
  localparam int Rows = !MakesGaps || BitsLeft <= 0 ? 1 : ((BitsLeft < SegmentBits ? BitsLeft : SegmentBits) + 31) / 32;

  typedef logic [SlotBits-1:0] place_t;

  typedef struct packed {
    place_t     slot;
    low_index_t index;
    part_t      part;
    logic [5:0] call;   // within a segment
    logic [7:0] start;  // the segment's first position that is not yet decided
  } job_t;

  logic step, stalled, idle, from_bins;

  // A simulator saves time on an engine that stands still. In an FPGA, step has too far to go to wait for that.
  assign step = enable_i && !stalled && !(OnlySimulated && idle);
  assign from_bins = !MakesGaps || uses_bins(from_bins_i);

  // Issue: an unfinished segment goes first, and otherwise a new part takes the next slot.

  logic [SlotBits:0] head_q, written_q, tail_q;  // slots that have left, had their first call, and been taken
  low_index_t next_index_q;
  part_t round_q, next_round;  // the part that engine 0 takes in this round
  logic issued_q, again, yields, opens;
  job_t job_again;
  /* verilator lint_off UNUSEDSIGNAL */
  job_t job_q;  // Soft values need only its index and part.
  /* verilator lint_on UNUSEDSIGNAL */

  // A side call takes the clock in which no job is issued.
  assign yields = Lends && side_valid_i && issued_q;
  assign side_ready_o = Lends && step && !issued_q;
  assign side_step_o = step;
  assign opens = open_i && !again && !yields && (head_q ^ tail_q) != {1'b1, place_t'(0)};
  assign next_round = round_q + part_t'(from_bins ? Generators : BscGenerators);

  always_ff @(posedge clk_i) begin
    if (step) begin
      issued_q <= again || opens;
      if (again) job_q <= job_again;
      else job_q <= '{place_t'(tail_q), next_index_q, round_q + part_t'(Engine), '0, '0};
    end
    if (step && opens) begin
      tail_q  <= tail_q + 1'b1;
      round_q <= next_round < parts_i ? next_round : '0;
      if (next_round >= parts_i) next_index_q <= next_index_q + low_index_t'(stride_i);
    end
    if (!open_i) next_index_q <= low_index_t'(index_i);
    if (rst_i) {issued_q, tail_q, round_q} <= '0;
  end

  // Four draws, and for each the number of thresholds that it reaches.

  threefry_pkg::block_t counter, draws;
  reached_t [DrawsPerCall-1:0] counts;
  logic [threefry_pkg::Latency+SearchSteps-1:0] drawing_q;

  always_comb begin
    counter[3]   = PurposeNoise;
    counter[2]   = from_bins ? 32'(job_q.part) : 32'({job_q.part, job_q.call});
    counter[1:0] = index_near(index_i, job_q.index);
    if (Lends && !issued_q) counter = side_counter_i;
  end

  generator_core #(
      .Core(Core),
      .Key (Lends ? threefry_pkg::KeyEither : threefry_pkg::KeyGiven)
  ) u_generator (
      .clk_i,
      .enable_i  (step),
      .schedule_i(key_i),
      .keyed_i   (issued_q || side_keyed_i),
      .counter_i (counter),
      .random_o  (draws)
  );

  assign side_draws_o = draws[1:0];

  always_ff @(posedge clk_i) begin
    if (rst_i) drawing_q <= '0;
    else if (step) drawing_q <= $bits(drawing_q)'({drawing_q, issued_q});
  end

  guided_search u_search (
      .clk_i,
      .rst_i,
      .table_write_i,
      .guide_write_i,
      .from_bins_i(from_bins),
      .step_i     (step),
      .valid_i    (drawing_q[threefry_pkg::Latency-1]),
      .draws_i    (draws),
      .counts_o   (counts),
      .stalled_o  (stalled)
  );

  // What is to be written into a slot in this step.
  typedef struct packed {
    logic       valid;
    logic       first;
    logic       last;
    place_t     slot;
    logic [8:0] errors;
  } result_t;

  result_t from_gaps, result;
  logic [Rows-1:0][31:0] placed_rows, rows;
  logic [Rows-1:0] touched;
  logic counted, placing;

  assign counted = drawing_q[$bits(drawing_q)-1];
  assign idle = !Lends && !opens && !issued_q && drawing_q == '0 && !placing;

  if (MakesGaps) begin : g_gaps
    job_t counted_job;
    /* verilator lint_off UNUSEDSIGNAL */
    job_t placed_job;  // Its start is out of date.
    /* verilator lint_on UNUSEDSIGNAL */
    logic placed, unfinished;
    logic [8:0] length;
    logic [7:0] next_start;
    logic [2:0] errors;
    result_t [RowSteps-1:0] results_q;

    memory_delay #(
        .Width($bits(job_t)),
        .Depth(threefry_pkg::Latency + SearchSteps)
    ) u_job_to_placer (
        .clk_i,
        .rst_i,
        .enable_i(step),
        .data_i  (job_q),
        .data_o  (counted_job)
    );

    job_t [PlacingSteps-1:0] placing_jobs_q;
    logic [PlacingSteps-1:0] placing_q;

    assign placed = placing_q[PlacingSteps-1];
    assign placing = placing_q != '0 || results_q[0].valid || results_q[1].valid;
    assign placed_job = placing_jobs_q[PlacingSteps-1];

    // A built-in code's last segment ends with the frame. With a loaded code, the marks hide what lies beyond.
    always_comb begin
      length = 9'(SegmentBits);
      if (FixedCode && counted_job.part == part_t'(MaxFrame / SegmentBits)) length = 9'(MaxFrame % SegmentBits);
      if (FixedCode && counted_job.part > part_t'(MaxFrame / SegmentBits)) length = '0;
    end

    error_placer #(
        .Rows     (Rows),
        .LoopSteps(LoopSteps)
    ) u_placer (
        .clk_i,
        .rst_i,
        .step_i      (step && !from_bins),
        .gaps_i      (counts),
        .start_i     (counted_job.start),
        .length_i    (length),
        .again_o     (unfinished),
        .next_start_o(next_start),
        .errors_o    (errors),
        .rows_o      (placed_rows),
        .touched_o   (touched)
    );

    assign again = placed && unfinished;
    assign job_again = '{placed_job.slot, placed_job.index, placed_job.part, placed_job.call + 1'b1, next_start};
    assign from_gaps = results_q[RowSteps-1];

    always_ff @(posedge clk_i) begin
      if (step && !from_bins) begin
        placing_q <= {placing_q[PlacingSteps-2:0], counted};
        placing_jobs_q <= {placing_jobs_q[PlacingSteps-2:0], counted_job};
        results_q[1] <= results_q[0];
        results_q[0] <= '{
            valid: placed,
            first: placed_job.call == '0,
            last: !unfinished,
            slot: placed_job.slot,
            errors: 9'({placed_job.call, 2'b0}) + 9'(errors)
        };
      end
      // Resetting the jobs also keeps them out of shift-register LUTs.
      if (rst_i) {placing_q, placing_jobs_q[0], results_q[0].valid, results_q[1].valid} <= '0;
    end
  end else begin : g_no_gaps
    assign {placing, again, job_again, from_gaps, placed_rows, touched} = '0;
  end

  // A draw that reaches every bin threshold gets the largest value, and each one fewer takes 1 off.
  localparam int LowestValue = 2 ** (ValueBits - 1) - 1 - 2 ** BinLevels;

  always_comb begin
    result = from_gaps;
    rows   = placed_rows;
    if (from_bins) begin
      result = '{valid: counted, first: 1'b1, last: 1'b1, slot: place_t'(written_q), errors: '0};
      for (int i = 0; i < DrawsPerCall; i++) begin
        rows[0][i*ValueBits+:ValueBits] = ValueBits'(counts[i]) + ValueBits'(LowestValue);
      end
    end
  end

  // The slots. A segment's first call writes all its rows, which clears what the slot held.

  logic complete[2**SlotBits];
  logic write, leave;

  assign write = step && result.valid;
  assign leave = head_q != written_q && (!MakesGaps || complete[place_t'(head_q)]) && (!valid_o || ready_i);

  always_ff @(posedge clk_i) begin
    if (write) complete[result.slot] <= result.last;
    if (write && result.first) written_q <= written_q + 1'b1;
    if (leave) head_q <= head_q + 1'b1;
    if (!valid_o || ready_i) valid_o <= leave;
    if (rst_i) {head_q, written_q, valid_o} <= '0;
  end

  for (genvar row = 0; row < SegmentBits / 32; row++) begin : g_row
    if (row < Rows) begin : g_stored
      table_memory #(
          .Width     (32),
          .Depth     (2 ** SlotBits),
          .InBlockRam(1'b1)
      ) u_row (
          .clk_i,
          .write_i        (write && (result.first || touched[row])),
          .write_address_i(result.slot),
          .data_i         (rows[row]),
          .read_i         (leave),
          .read_address_i (place_t'(head_q)),
          .data_o         (noise_o[32*row+:32])
      );
    end else begin : g_past_the_frame
      assign noise_o[32*row+:32] = '0;
    end
  end

  if (CountsAtSource) begin : g_errors
    table_memory #(
        .Width(9),
        .Depth(2 ** SlotBits)
    ) u_errors (
        .clk_i,
        .write_i        (write),
        .write_address_i(result.slot),
        .data_i         (result.errors),
        .read_i         (leave),
        .read_address_i (place_t'(head_q)),
        .data_o         (errors_o)
    );
  end else begin : g_no_errors
    logic [8:0] unused_errors;
    assign unused_errors = result.errors;
    assign errors_o = '0;
  end
endmodule
