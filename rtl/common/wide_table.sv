// A table of wide rows that is written 32 bits at a time. row_o follows read_row_i by one enabled clock.
//
// A write address is {row, word}, where word has $clog2(words in a row) bits and word 0 is the lowest. Each
// word of a row has a memory of its own, so that every memory is written whole.
module wide_table #(
    parameter  int Width      = 40,
    parameter  int Rows       = 4,
    parameter  bit InBlockRam = 1'b0,
    localparam int RowBits    = Rows > 1 ? $clog2(Rows) : 1
) (
    input  logic               clk_i,
    input  logic               write_i,
    input  logic [       23:0] address_i,
    /* verilator lint_off UNUSEDSIGNAL */
    input  logic [       31:0] data_i,      // A row may be narrower.
    /* verilator lint_on UNUSEDSIGNAL */
    input  logic               read_i,
    input  logic [RowBits-1:0] read_row_i,
    output logic [  Width-1:0] row_o
);
  localparam int Words = (Width + 31) / 32;
  localparam int WordBits = $clog2(Words);

  logic [Words-1:0] written;

  assign written = write_i ? Words'(1) << (address_i & 24'(2 ** WordBits - 1)) : '0;

  for (genvar word = 0; word < Words; word++) begin : g_word
    localparam int Bits = word < Words - 1 ? 32 : Width - 32 * word;

    table_memory #(
        .Width     (Bits),
        .Depth     (Rows),
        .InBlockRam(InBlockRam)
    ) u_memory (
        .clk_i,
        .write_i        (written[word]),
        .write_address_i(RowBits'(address_i >> WordBits)),
        .data_i         (data_i[Bits-1:0]),
        .read_i,
        .read_address_i (read_row_i),
        .data_o         (row_o[32*word+:Bits])
    );
  end
endmodule
