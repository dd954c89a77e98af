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
  logic fetched_valid;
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
    // Three levels of LUTs compare this many bits. The rest of the tree comes after a register.
    localparam int BlockBits = 108;
    localparam int Blocks = (BeatValues + BlockBits - 1) / BlockBits;

    plane_t codeword, counted;
    logic [Blocks-1:0] wrong_q;
    logic fetch;

    assign fetch   = advance_i && valid_i;
    assign wrong_o = wrong_q != '0;

    beat_table u_pool (
        .clk_i,
        .table_write_i,
        .read_i  (fetch),
        .beat_i  (label_i.beat),
        .entry_i (label_i.entry),
        .window_i('0),
        .bits_o  (codeword)
    );

    if (FixedCode) begin : g_built_in_marks
      assign counted = CountedMarks[MaxBeats>1?fetched_label.beat : '0];
    end else begin : g_loaded_marks
      beat_table #(.Target(TargetCounted)) u_counted (
          .clk_i,
          .table_write_i,
          .read_i  (fetch),
          .beat_i  (label_i.beat),
          .entry_i ('0),
          .window_i('0),
          .bits_o  (counted)
      );
    end

    always_ff @(posedge clk_i) begin
      if (advance_i) fetched_valid <= valid_i;
      if (fetch) {fetched_bits, fetched_label} <= {bits_i, label_i};
      if (advance_i && fetched_valid) begin
        automatic plane_t errors = (fetched_bits ^ codeword) & counted;
        automatic logic [Blocks-1:0][BlockBits-1:0] blocks = (Blocks * BlockBits)'(errors);
        for (int block = 0; block < Blocks; block++) wrong_q[block] <= blocks[block] != '0;
      end
      if (rst_i) fetched_valid <= 1'b0;
    end
  end
endmodule
