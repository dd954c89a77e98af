// A memory with one write port and one read port. data_o follows read_address_i by one enabled clock.
//
// A word that is read in the clock in which it is written means nothing. Without InBlockRam, synthesis chooses
// where the memory goes, and puts a shallow one into LUTs.
module table_memory #(
    parameter  int Width       = 8,
    parameter  int Depth       = 4,
    parameter  bit InBlockRam  = 1'b0,
    localparam int AddressBits = Depth > 1 ? $clog2(Depth) : 1
) (
    input  logic                   clk_i,
    input  logic                   write_i,
    input  logic [AddressBits-1:0] write_address_i,
    input  logic [      Width-1:0] data_i,
    input  logic                   read_i,
    input  logic [AddressBits-1:0] read_address_i,
    output logic [      Width-1:0] data_o
);
  if (InBlockRam) begin : g_block
    (* no_rw_check, ram_style = "block" *)
    logic [Width-1:0] words[Depth];

    always_ff @(posedge clk_i) if (read_i) data_o <= words[read_address_i];
    always_ff @(posedge clk_i) if (write_i) words[write_address_i] <= data_i;
  end else begin : g_anywhere
    (* no_rw_check *)
    logic [Width-1:0] words[Depth];

    always_ff @(posedge clk_i) if (read_i) data_o <= words[read_address_i];
    always_ff @(posedge clk_i) if (write_i) words[write_address_i] <= data_i;
  end
endmodule
