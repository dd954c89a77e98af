// The rig's description, in block RAM. word_o follows address_i by one clock, and is 0 past the end.
module description_rom
  import rig_build_pkg::*;
(
    input  logic        clk_i,
    input  logic [31:0] address_i,
    output logic [31:0] word_o
);
  localparam int AddressBits = $clog2(DescriptionWords + 1);

  (* rom_style = "block" *)
  logic [31:0] words[2**AddressBits];

  initial
    for (int i = 0; i < 2 ** AddressBits; i++) words[i] = i < DescriptionWords ? Description[i%DescriptionWords] : '0;

  // The last word is always 0, and stands for all that lie beyond the memory.
  always_ff @(posedge clk_i) word_o <= words[address_i[31:AddressBits]=='0?address_i[AddressBits-1:0] : '1];
endmodule
