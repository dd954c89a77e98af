// Takes beats from the host or the chip, gives each frame a tag, and offers it to the lanes one clock later.
//
// From the host a beat is the values themselves. From the chip it is what a sent 0 would get: values with
// from_bins, and otherwise errors, which stand for +-magnitude. A 1 in the frame's codeword negates that. A bit
// that is not sent gets 0, and a known one the largest value.
//
// The codeword is read a clock ahead. So the chip's frames must follow each other by stride_i, and a frame's
// index from the host must come a clock before its first beat. Three clocks after a frame's last beat was
// taken, it reports the frame's digest, and how many sent bits had the wrong sign unless the sources count those.
module feeder
  import rig_build_pkg::*;
  import rig_pkg::*;
#(
    parameter bit HasHost = 1'b1
) (
    input logic         clk_i,
    input logic         rst_i,
    input table_write_t table_write_i,
    /* verilator lint_off UNUSEDSIGNAL */
    input run_t         run_i,
    /* verilator lint_on UNUSEDSIGNAL */
    input stride_t      stride_i,

    input  logic    source_valid_i,
    output logic    source_ready_o,
    output logic    source_last_o,
    input  entry_t  source_entry_i,
    input  seed_t   source_seed_i,
    input  values_t host_values_i,
    input  plane_t  chip_errors_i,
    input  values_t chip_values_i,

    input  logic  may_begin_i,  // A tag is free, and the run has frames left.
    input  slot_t tag_i,
    output logic  begins_o,

    output logic    valid_o,
    input  logic    ready_i,
    output values_t values_o,
    output logic    last_o,
    output slot_t   tag_o,
    output seed_t   seed_o,

    output logic    starved_o,  // in mid-frame with nothing to offer
    output logic    digest_valid_o,
    output slot_t   digest_tag_o,
    output digest_t digest_o,
    output weight_t channel_errors_o
);
  beat_t beat_q, next_beat;
  entry_t next_entry;
  logic source_first, first_q, take, given;

  assign source_first = MaxBeats == 1 || beat_q == '0;
  assign source_last_o = MaxBeats == 1 || beat_q == run_i.last_beat;
  assign source_ready_o = (!valid_o || ready_i) && (!source_first || may_begin_i);
  assign take = source_valid_i && source_ready_o;
  assign begins_o = take && source_first;
  assign given = valid_o && ready_i;
  assign starved_o = !source_first && !valid_o;

  assign next_beat = !take ? beat_q : source_last_o ? '0 : beat_q + 1'b1;
  assign next_entry = take && source_last_o ? source_entry_i + entry_t'(stride_i) : source_entry_i;

  always_ff @(posedge clk_i) begin
    beat_q <= next_beat;
    if (take) {first_q, last_o} <= {source_first, source_last_o};
    if (begins_o) {tag_o, seed_o} <= {tag_i, HasSeed ? source_seed_i : seed_t'(0)};
    if (!valid_o || ready_i) valid_o <= take;
    if (rst_i) {valid_o, beat_q} <= '0;
  end

  // Values

  plane_t codeword, sent, known;

  beat_table u_pool (
      .clk_i,
      .table_write_i,
      .read_i  (1'b1),
      .beat_i  (next_beat),
      .entry_i (next_entry),
      .window_i('0),
      .bits_o  (codeword)
  );

  if (FixedCode) begin : g_built_in_marks
    assign sent  = SentMarks[MaxBeats>1?beat_q : '0];
    assign known = KnownMarks[MaxBeats>1?beat_q : '0];
  end else begin : g_loaded_marks
    plane_t marks[2];

    for (genvar plane = 0; plane < 2; plane++) begin : g_plane
      beat_table #(
          .Target(plane == 0 ? TargetSent : TargetKnown)
      ) u_marks (
          .clk_i,
          .table_write_i,
          .read_i  (1'b1),
          .beat_i  (next_beat),
          .entry_i ('0),
          .window_i('0),
          .bits_o  (marks[plane])
      );
    end

    assign {sent, known} = {marks[0], marks[1]};
  end

  logic from_host, from_bins;

  assign from_host = HasHost && !run_i.from_chip;
  assign from_bins = uses_bins(run_i.from_bins);

  /* verilator lint_off UNUSEDSIGNAL */
  plane_t signs, unused_known;  // The signs are not needed if the sources count the errors.
  /* verilator lint_on UNUSEDSIGNAL */

  if (ValueBits == 1) begin : g_hard
    // As a hard decision, a known bit is the same 0 as a punctured one.
    assign unused_known = known;
    assign signs = values_o;

    always_ff @(posedge clk_i) begin
      if (take && from_host) values_o <= host_values_i;
      else if (take) values_o <= (codeword ^ (from_bins ? chip_values_i : chip_errors_i)) & sent;
    end
  end else begin : g_soft
    typedef logic [ValueBits-1:0] value_t;
    localparam value_t Largest = value_t'(2 ** (ValueBits - 1) - 1);

    // Negating inverts the bits above the lowest 1. As logic, that is smaller than an adder.
    function automatic value_t negated_if(logic negate, value_t value);
      value_t above_lowest_one = value << 1;
      for (int span = 1; span < ValueBits; span *= 2) above_lowest_one |= above_lowest_one << span;
      return negate ? value ^ above_lowest_one : value;
    endfunction

    assign unused_known = '0;

    always_comb for (int i = 0; i < BeatValues; i++) signs[i] = values_o[(i+1)*ValueBits-1];

    always_ff @(posedge clk_i) begin
      if (take && from_host) begin
        values_o <= host_values_i;
      end else if (take) begin
        automatic values_t values = '0;
        for (int i = 0; i < BeatValues; i++) begin
          automatic value_t value = from_bins ? chip_values_i[i*ValueBits+:ValueBits] : value_t'(run_i.magnitude);
          value = negated_if(codeword[i] ^ (!from_bins && chip_errors_i[i]), value);
          if (!sent[i]) value = known[i] ? Largest : '0;
          values[i*ValueBits+:ValueBits] = value;
        end
        values_o <= values;
      end
    end
  end

  // What went in

  frame_digest #(
      .Width     (BeatBits),
      .BeatWidth (BeatBits),
      .FixedBeats(FixedCode || MaxBeats == 1 ? MaxBeats : 0)
  ) u_digest (
      .clk_i,
      .valid_i      (given),
      .first_i      (first_q),
      .opens_beat_i (1'b1),
      .closes_beat_i(1'b1),
      .bits_i       (values_o),
      .digest_o
  );

  delay_line #(
      .Width($bits(slot_t)),
      .Depth(3)
  ) u_digest_delay (
      .clk_i,
      .rst_i,
      .enable_i(1'b1),
      .valid_i (given && last_o),
      .data_i  (tag_o),
      .valid_o (digest_valid_o),
      .data_o  (digest_tag_o)
  );

  if (CountsAtSource) begin : g_not_counted
    assign channel_errors_o = '0;
  end else begin : g_counted
    plane_t codeword_q, sent_q;
    weight_t wrong_signs;

    always_ff @(posedge clk_i) if (take) {codeword_q, sent_q} <= {codeword, sent};

    frame_weight #(
        .Width(BeatValues)
    ) u_channel_errors (
        .clk_i,
        .valid_i (given),
        .first_i (first_q),
        .bits_i  ((signs ^ codeword_q) & sent_q),
        .weight_o(wrong_signs)
    );

    assign channel_errors_o = digest_valid_o ? wrong_signs : '0;
  end
endmodule
