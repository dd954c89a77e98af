// Counts the wrong bits of each frame, WindowValues at a time, and digests them.
//
// The beat on offer stays there until done_o. That takes one clock with go_i high if wrong_i is low, and
// otherwise one for each window. score_valid_o follows the end of a frame's last beat by five clocks, with the
// digest of its errors and the digest that the feeder reported for its tag. rst_i ends a run; power_on_i also
// forgets what the host wrote.
module scorer
  import rig_build_pkg::*;
  import rig_pkg::*;
(
    input logic         clk_i,
    input logic         power_on_i,
    input logic         rst_i,
    input table_write_t table_write_i,

    input logic    digest_valid_i,
    input slot_t   digest_tag_i,
    input digest_t digest_i,

    input  logic   go_i,
    output logic   done_o,
    input  plane_t bits_i,
    input  logic   wrong_i,
    /* verilator lint_off UNUSEDSIGNAL */
    input  label_t label_i,  // Its tag may be wider than those in use.
    /* verilator lint_on UNUSEDSIGNAL */
    input  index_t index_i,

    output logic    score_valid_o,
    output score_t  score_o,
    output digest_t input_digest_o,
    output digest_t error_digest_o
);
  localparam int Windows = (BeatValues + WindowValues - 1) / WindowValues;

  typedef logic [WindowValues-1:0] window_t;
  typedef logic [(Windows > 1 ? $clog2(Windows) : 1)-1:0] number_t;

  typedef struct packed {
    logic valid;
    logic first;
    logic opens_beat;
    logic closes_beat;
  } step_t;

  // Pick a window, and read what it should be.

  window_t picked, bits_q, codeword, counted, info;
  number_t number_q;
  step_t picked_q, compared_q;
  logic opens_beat, closes_beat;

  word_selector #(
      .Width(WindowValues),
      .Words(Windows)
  ) u_window (
      .words_i ((Windows * WindowValues)'(bits_i)),
      .number_i(number_q),
      .word_o  (picked)
  );

  assign opens_beat = Windows == 1 || number_q == '0;
  assign closes_beat = Windows == 1 || !wrong_i || number_q == number_t'(Windows - 1);
  assign done_o = go_i && closes_beat;

  always_ff @(posedge clk_i) begin
    picked_q <= '{go_i, opens_beat && label_i.beat == '0, opens_beat, closes_beat};
    if (go_i) begin
      bits_q   <= picked;
      number_q <= closes_beat ? '0 : number_q + 1'b1;
    end
    if (rst_i) number_q <= '0;
  end

  beat_table #(
      .Width(WindowValues)
  ) u_pool (
      .clk_i,
      .table_write_i,
      .read_i  (go_i),
      .beat_i  (label_i.beat),
      .entry_i (label_i.entry),
      .window_i(number_q),
      .bits_o  (codeword)
  );

  window_marks #(
      .Target(TargetCounted),
      .Marks (CountedMarks),
      .Width (WindowValues)
  ) u_counted (
      .clk_i,
      .rst_i   (power_on_i),
      .table_write_i,
      .read_i  (go_i),
      .beat_i  (label_i.beat),
      .window_i(number_q),
      .marks_o (counted)
  );

  window_marks #(
      .Target(TargetInfo),
      .Marks (InfoMarks),
      .Width (WindowValues)
  ) u_info (
      .clk_i,
      .rst_i   (power_on_i),
      .table_write_i,
      .read_i  (go_i),
      .beat_i  (label_i.beat),
      .window_i(number_q),
      .marks_o (info)
  );

  // Compare, and count.

  window_t errors_q, info_q;

  always_ff @(posedge clk_i) begin
    compared_q <= picked_q;
    if (picked_q.valid) begin
      errors_q <= (bits_q ^ codeword) & counted;
      info_q   <= info;
    end
  end

  frame_weight #(
      .Width(WindowValues)
  ) u_bit_errors (
      .clk_i,
      .valid_i (compared_q.valid),
      .first_i (compared_q.first),
      .bits_i  (errors_q),
      .weight_o(score_o.bit_errors)
  );

  frame_weight #(
      .Width(WindowValues)
  ) u_info_bit_errors (
      .clk_i,
      .valid_i (compared_q.valid),
      .first_i (compared_q.first),
      .bits_i  (errors_q & info_q),
      .weight_o(score_o.info_bit_errors)
  );

  frame_digest #(
      .Width     (WindowValues),
      .BeatWidth (BeatValues),
      .FixedBeats(FixedCode || MaxBeats == 1 ? MaxBeats : 0)
  ) u_error_digest (
      .clk_i,
      .valid_i      (compared_q.valid),
      .first_i      (compared_q.first),
      .opens_beat_i (compared_q.opens_beat),
      .closes_beat_i(compared_q.closes_beat),
      .bits_i       (errors_q),
      .digest_o     (error_digest_o)
  );

  // The digest is read a clock before the score. A tag that is reused at once stores its new one a clock later.

  slot_t scored_tag;
  outcome_t outcome;
  logic nearly_scored;

  delay_line #(
      .Width($bits(slot_t) + $bits(outcome_t)),
      .Depth(4)
  ) u_outcome_delay (
      .clk_i,
      .rst_i,
      .enable_i(1'b1),
      .valid_i (done_o && label_i.last),
      .data_i  ({slot_t'(label_i.tag), label_i.converged, label_i.iterations, index_i}),
      .valid_o (nearly_scored),
      .data_o  ({scored_tag, outcome})
  );

  table_memory #(
      .Width($bits(digest_t)),
      .Depth(Tags)
  ) u_input_digests (
      .clk_i,
      .write_i        (digest_valid_i),
      .write_address_i(digest_tag_i),
      .data_i         (digest_i),
      .read_i         (nearly_scored),
      .read_address_i (scored_tag),
      .data_o         (input_digest_o)
  );

  always_ff @(posedge clk_i) begin
    score_valid_o <= nearly_scored && !rst_i;
    if (nearly_scored) score_o.outcome <= outcome;
  end
endmodule
