// A table of wide rows that is written 32 bits at a time. row_o follows read_row_i by one enabled clock.
//
// A write address is {row, word}, where word has $clog2(words in a row) bits and word 0 is the lowest.
module wide_table #(
    parameter  int Width   = 40,
    parameter  int Rows    = 4,
    localparam int RowBits = Rows > 1 ? $clog2(Rows) : 1
) (
    input  logic               clk_i,
    input  logic               write_i,
    input  logic [       23:0] address_i,
    input  logic [       31:0] data_i,
    input  logic               read_i,
    input  logic [RowBits-1:0] read_row_i,
    output logic [  Width-1:0] row_o
);
  localparam int Words = (Width + 31) / 32;
  localparam int WordBits = $clog2(Words);

  logic [Words-1:0][31:0] rows[Rows];

  always_ff @(posedge clk_i) begin
    if (write_i) begin
      for (int word = 0; word < Words; word++) begin
        if (int'(address_i) % 2 ** WordBits == word) rows[RowBits'(address_i>>WordBits)][word] <= data_i;
      end
    end
    if (read_i) row_o <= Width'(rows[read_row_i]);
  end
endmodule
