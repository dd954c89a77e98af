// Takes beats from a source, gives each frame a tag, and offers it to the decoder one clock later.
//
// From the host a beat is the values themselves. From the chip it is what a sent 0 would get: values with
// from_bins_i, and otherwise errors in the low bits, which stand for +-magnitude_i. A 1 in the frame's codeword
// negates that. A bit that is not sent gets 0, and a known one the largest value.
// Whatever the source, it counts the sent bits that reach the decoder with the
// wrong sign, and reports each frame's digest two clocks after its last beat was taken.
module feeder
  import rig_pkg::*;
#(
    parameter  int BeatValues = 48,
    parameter  int ValueBits  = 1,
    parameter  int MaxBeats   = 4,
    parameter  int TagBits    = 1,  // how many of a tag's bits are in use
    localparam int BeatBits   = BeatValues * ValueBits
) (
    input logic         clk_i,
    input logic         rst_i,
    input table_write_t table_write_i,
    input logic         from_chip_i,
    input length_t      beats_i,
    input count_t       frames_i,
    /* verilator lint_off UNUSEDSIGNAL */
    input logic         from_bins_i,  // A one-bit value is an error bit either way,
    input logic [7:0]   magnitude_i,  // and has no magnitude.
    /* verilator lint_on UNUSEDSIGNAL */

    input  logic                source_valid_i,
    output logic                source_ready_o,
    output logic                source_last_o,
    input  logic [BeatBits-1:0] source_beat_i,
    input  logic [PoolBits-1:0] source_entry_i,
    input  seed_t               source_seed_i,

    input  logic tag_free_i,
    input  tag_t tag_i,
    output logic take_tag_o,

    output logic                valid_o,
    input  logic                ready_i,
    output logic [BeatBits-1:0] values_o,
    output logic                last_o,
    output tag_t                tag_o,
    output seed_t               seed_o,

    output logic               starved_o,        // in mid-frame with nothing to offer
    output logic               digest_valid_o,
    output logic [TagBits-1:0] digest_tag_o,
    output digest_t            digest_o,
    output count_t             channel_errors_o
);
  typedef logic [BeatValues-1:0] plane_t;

  count_t frames_left_q;
  length_t beat_q;
  logic [BeatBits-1:0] source_beat_q;
  logic source_first, first_q, take, given;

  assign source_first = MaxBeats == 1 || beat_q == '0;
  assign source_last_o = MaxBeats == 1 || beat_q + 1'b1 == beats_i;
  assign source_ready_o = (!valid_o || ready_i) && (!source_first || (tag_free_i && frames_left_q != '0));
  assign take = source_valid_i && source_ready_o;
  assign take_tag_o = take && source_first;
  assign given = valid_o && ready_i;
  assign starved_o = !source_first && !valid_o;

  always_ff @(posedge clk_i) begin
    if (take) begin
      source_beat_q <= source_beat_i;
      first_q <= source_first;
      last_o <= source_last_o;
      beat_q <= source_last_o ? '0 : beat_q + 1'b1;
    end
    if (take_tag_o) begin
      tag_o <= tag_i;
      seed_o <= source_seed_i;
      frames_left_q <= frames_left_q - 1'b1;
    end
    if (!valid_o || ready_i) valid_o <= take;

    if (rst_i) begin
      valid_o <= 1'b0;
      beat_q <= '0;
      frames_left_q <= frames_i;
    end
  end

  // Values

  plane_t codeword, sent, signs;
  /* verilator lint_off UNUSEDSIGNAL */
  plane_t known;  // As a hard decision, a known bit is the same 0 as a punctured one.
  /* verilator lint_on UNUSEDSIGNAL */

  frame_tables #(
      .BeatValues  (BeatValues),
      .MaxBeats    (MaxBeats),
      .FirstTarget (TargetSent),
      .SecondTarget(TargetKnown)
  ) u_tables (
      .clk_i,
      .table_write_i,
      .read_i       (take),
      .entry_i      (source_entry_i),
      .beat_i       (beat_q),
      .codeword_o   (codeword),
      .first_mark_o (sent),
      .second_mark_o(known)
  );

  if (ValueBits == 1) begin : g_hard
    assign values_o = from_chip_i ? (codeword ^ source_beat_q) & sent : source_beat_q;
    assign signs = values_o;
  end else begin : g_soft
    typedef logic [ValueBits-1:0] value_t;
    localparam value_t Largest = value_t'(2 ** (ValueBits - 1) - 1);

    always_comb begin
      for (int i = 0; i < BeatValues; i++) begin
        automatic value_t value = source_beat_q[i*ValueBits+:ValueBits];
        automatic logic negate = codeword[i] ^ (!from_bins_i && source_beat_q[i]);
        if (from_chip_i) begin
          if (!from_bins_i) value = value_t'(magnitude_i);
          if (negate) value = -value;
          if (!sent[i]) value = known[i] ? Largest : '0;
        end
        values_o[i*ValueBits+:ValueBits] = value;
        signs[i] = value[ValueBits-1];
      end
    end
  end

  // What went in

  length_t channel_errors;

  frame_weight #(.Width(BeatValues)) u_channel_errors (
      .clk_i,
      .valid_i (given),
      .first_i (first_q),
      .bits_i  ((signs ^ codeword) & sent),
      .weight_o(channel_errors)
  );

  frame_digest #(.Width(BeatBits)) u_digest (
      .clk_i,
      .valid_i(given),
      .first_i(first_q),
      .bits_i (values_o),
      .digest_o
  );

  delay_line #(
      .Width(TagBits),
      .Depth(2)
  ) u_digest_delay (
      .clk_i,
      .rst_i,
      .enable_i(1'b1),
      .valid_i (given && last_o),
      .data_i  (tag_o[TagBits-1:0]),
      .valid_o (digest_valid_o),
      .data_o  (digest_tag_o)
  );

  always_ff @(posedge clk_i) begin
    if (rst_i) channel_errors_o <= '0;
    else if (digest_valid_o) channel_errors_o <= channel_errors_o + count_t'(channel_errors);
  end
endmodule
