// One copy of the codeword pool or of a plane of marks, read Width bits at a time, one enabled clock ahead.
//
// Width is a whole beat, or else 32 times a power of two, and window_i then says which part of the beat to read.
// Bits past the beat's end mean nothing. The pool's row is 16 * beat + entry; a plane of marks has one entry.
module beat_table
  import rig_build_pkg::*;
  import rig_pkg::*;
#(
    parameter  target_e Target     = TargetPool,
    parameter  int      Width      = BeatValues,
    localparam int      WindowBits = $clog2((BeatValues + Width - 1) / Width)
) (
    input  logic                                                 clk_i,
    input  table_write_t                                         table_write_i,
    input  logic                                                 read_i,
    input  beat_t                                                beat_i,
    /* verilator lint_off UNUSEDSIGNAL */
    input  entry_t                                               entry_i,        // Marks have no entries,
    input  logic         [(WindowBits > 0 ? WindowBits : 1)-1:0] window_i,       // and a whole beat has no windows.
    /* verilator lint_on UNUSEDSIGNAL */
    output logic         [                            Width-1:0] bits_o
);
  localparam int EntryBits = Target == TargetPool ? PoolBits : 0;
  localparam int Rows = MaxBeats << (EntryBits + WindowBits);

  logic [(Rows > 1 ? $clog2(Rows) : 1)-1:0] row;

  always_comb begin
    row = $bits(row)'(beat_i) << (EntryBits + WindowBits);
    if (EntryBits > 0) row |= $bits(row)'(entry_i) << WindowBits;
    if (WindowBits > 0) row |= $bits(row)'(window_i);
  end

  if (OnlySimulated && Width == BeatValues) begin : g_one_memory
    // A simulator pays for each memory in every clock, so here the words of a row share one. Vivado would
    // build that from registers, so no board gets it.
    localparam int Words = (Width + 31) / 32;
    localparam int WordBits = $clog2(Words);

    logic [Words*32-1:0] rows[Rows];

    always_ff @(posedge clk_i) begin
      automatic int word = int'(table_write_i.address) % 2 ** WordBits;
      if (read_i) bits_o <= Width'(rows[row]);
      if (writes_to(table_write_i, Target) && word < Words) begin
        rows[$bits(row)'(table_write_i.address>>WordBits)][32*word+:32] <= table_write_i.data;
      end
    end

  end else begin : g_words
    wide_table #(
        .Width     (Width),
        .Rows      (Rows),
        .InBlockRam(Target == TargetPool && PoolInBlockRam)
    ) u_table (
        .clk_i,
        .write_i   (writes_to(table_write_i, Target)),
        .address_i (table_write_i.address),
        .data_i    (table_write_i.data),
        .read_i,
        .read_row_i(row),
        .row_o     (bits_o)
    );
  end
endmodule
