// V block RAMs side by side, read and written a window at a time.
//
// Position p of a frame lies in bank p mod V at row p div V, so V positions in a row never meet in a bank: those
// from the window's first bank up are in one row, and the others in a second. values_o follows by one enabled clock.
module qc_banks
  import qc_pkg::*;
#(
    parameter  int V       = 6,
    parameter  int Width   = 8,
    parameter  int Rows    = 16,
    localparam int RowBits = index_bits(Rows)
) (
    input logic clk_i,

    input  logic               read_i,
    input  logic [      V-1:0] read_wrapped_i,
    input  logic [RowBits-1:0] read_row_i,
    input  logic [RowBits-1:0] read_wrapped_row_i,
    output logic [  Width-1:0] values_o          [V],

    input logic [      V-1:0] write_i,
    input logic [      V-1:0] write_wrapped_i,
    input logic [RowBits-1:0] write_row_i,
    input logic [RowBits-1:0] write_wrapped_row_i,
    input logic [  Width-1:0] values_i           [V]
);
  for (genvar bank = 0; bank < V; bank++) begin : g_bank
    // A word is never needed in the clock in which it is written.
    (* ram_style = "block", no_rw_check *)
    logic [Width-1:0] words[Rows];

    always_ff @(posedge clk_i) begin
      if (read_i) values_o[bank] <= words[read_wrapped_i[bank]?read_wrapped_row_i : read_row_i];
      if (write_i[bank]) words[write_wrapped_i[bank]?write_wrapped_row_i : write_row_i] <= values_i[bank];
    end
  end
endmodule
