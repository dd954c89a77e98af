// Takes the lanes' decisions, and holds each beat with a flag that says whether any counted bit is wrong.
//
// Nearly every beat is right, and then needs no more work. Everything moves when advance_i is high. If the
// scorer counts a whole beat at once, there is nothing to gain, and wrong_o is always high.
module beat_filter
  import rig_build_pkg::*;
  import rig_pkg::*;
(
    input logic         clk_i,
    input logic         rst_i,
    /* verilator lint_off UNUSEDSIGNAL */
    input table_write_t table_write_i,  // It is not needed without the comparison.
    /* verilator lint_on UNUSEDSIGNAL */
    input logic         advance_i,

    input logic   valid_i,
    input plane_t bits_i,
    input label_t label_i,

    output logic   valid_o,
    output plane_t bits_o,
    output label_t label_o,
    output logic   wrong_o
);
  logic   fetched_valid;
  plane_t fetched_bits;
  label_t fetched_label;

  always_ff @(posedge clk_i) begin
    if (advance_i) valid_o <= fetched_valid;
    if (advance_i && fetched_valid) {bits_o, label_o} <= {fetched_bits, fetched_label};
    if (rst_i) valid_o <= 1'b0;
  end

  if (WindowValues == BeatValues) begin : g_unfiltered
    assign {fetched_valid, fetched_bits, fetched_label} = {valid_i, bits_i, label_i};
    assign wrong_o = 1'b1;

  end else begin : g_filtered
    // Block RAM is slow to give its word, so that is registered before the comparison.
    plane_t asked_bits_q, codeword, codeword_q, counted;
    label_t asked_label_q;
    logic asked_q, ask, fetch;

    assign ask   = advance_i && valid_i;
    assign fetch = advance_i && asked_q;

    beat_table u_pool (
        .clk_i,
        .table_write_i,
        .read_i  (ask),
        .beat_i  (label_i.beat),
        .entry_i (label_i.entry),
        .window_i('0),
        .bits_o  (codeword)
    );

    if (FixedCode) begin : g_built_in_marks
      assign counted = CountedMarks[MaxBeats>1?fetched_label.beat : '0];
    end else begin : g_loaded_marks
      plane_t stored;

      beat_table #(
          .Target(TargetCounted)
      ) u_counted (
          .clk_i,
          .table_write_i,
          .read_i  (ask),
          .beat_i  (label_i.beat),
          .entry_i ('0),
          .window_i('0),
          .bits_o  (stored)
      );

      always_ff @(posedge clk_i) if (fetch) counted <= stored;
    end

    always_ff @(posedge clk_i) begin
      if (advance_i) {asked_q, fetched_valid} <= {valid_i, asked_q};
      if (ask) {asked_bits_q, asked_label_q} <= {bits_i, label_i};
      if (fetch) {fetched_bits, fetched_label, codeword_q} <= {asked_bits_q, asked_label_q, codeword};
      if (advance_i && fetched_valid) wrong_o <= ((fetched_bits ^ codeword_q) & counted) != '0;
      if (rst_i) {asked_q, fetched_valid} <= '0;
    end
  end
endmodule
