// Compares the decoder's beats with the word that was sent, and scores each frame.
//
// It takes a beat in every clock with valid_i high. score_valid_o follows a frame's last beat by three
// clocks, with the digest of its errors and the digest that the feeder reported for its tag. wrong_length_o
// says at once that last_i is not where the frame ends.
module scorer
  import rig_pkg::*;
#(
    parameter  int BeatValues = 48,
    parameter  int MaxBeats   = 4,
    parameter  int Tags       = 2,
    localparam int TagBits    = Tags > 1 ? $clog2(Tags) : 1
) (
    input logic         clk_i,
    input logic         rst_i,
    input table_write_t table_write_i,
    input length_t      beats_i,

    input logic               digest_valid_i,
    input logic [TagBits-1:0] digest_tag_i,
    input digest_t            digest_i,

    input  logic                  valid_i,
    input  logic [BeatValues-1:0] bits_i,
    input  logic                  last_i,
    input  logic [   TagBits-1:0] tag_i,
    input  outcome_t              outcome_i,
    output logic                  wrong_length_o,

    output logic    score_valid_o,
    output score_t  score_o,
    output digest_t input_digest_o,
    output digest_t error_digest_o
);
  typedef logic [BeatValues-1:0] plane_t;

  length_t beat_q;
  plane_t bits_q, codeword, counted, info, errors;
  logic valid_q, first_q;

  assign wrong_length_o = last_i != (beat_q + 1'b1 == beats_i);

  always_ff @(posedge clk_i) begin
    valid_q <= valid_i;
    if (valid_i) begin
      bits_q  <= bits_i;
      first_q <= MaxBeats == 1 || beat_q == '0;
      beat_q  <= MaxBeats == 1 || last_i ? '0 : beat_q + 1'b1;
    end
    if (rst_i) beat_q <= '0;
  end

  frame_tables #(
      .BeatValues  (BeatValues),
      .MaxBeats    (MaxBeats),
      .FirstTarget (TargetCounted),
      .SecondTarget(TargetInfo)
  ) u_tables (
      .clk_i,
      .table_write_i,
      .read_i       (valid_i),
      .entry_i      (outcome_i.index[PoolBits-1:0]),
      .beat_i       (beat_q),
      .codeword_o   (codeword),
      .first_mark_o (counted),
      .second_mark_o(info)
  );

  assign errors = (bits_q ^ codeword) & counted;

  frame_weight #(.Width(BeatValues)) u_bit_errors (
      .clk_i,
      .valid_i (valid_q),
      .first_i (first_q),
      .bits_i  (errors),
      .weight_o(score_o.bit_errors)
  );

  frame_weight #(.Width(BeatValues)) u_info_bit_errors (
      .clk_i,
      .valid_i (valid_q),
      .first_i (first_q),
      .bits_i  (errors & info),
      .weight_o(score_o.info_bit_errors)
  );

  frame_digest #(.Width(BeatValues)) u_error_digest (
      .clk_i,
      .valid_i (valid_q),
      .first_i (first_q),
      .bits_i  (errors),
      .digest_o(error_digest_o)
  );

  // A tag that is reused at once has its new digest stored two clocks after the old one is read.
  digest_t input_digests[Tags];
  logic [TagBits-1:0] scored_tag;

  always_ff @(posedge clk_i) begin
    if (digest_valid_i) input_digests[digest_tag_i] <= digest_i;
  end

  assign input_digest_o = input_digests[scored_tag];

  delay_line #(
      .Width(TagBits + $bits(outcome_t)),
      .Depth(3)
  ) u_outcome_delay (
      .clk_i,
      .rst_i,
      .enable_i(1'b1),
      .valid_i (valid_i && last_i),
      .data_i  ({tag_i, outcome_i}),
      .valid_o (score_valid_o),
      .data_o  ({scored_tag, score_o.outcome})
  );
endmodule
