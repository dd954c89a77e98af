// One guide, in a block RAM whose two ports each serve a draw. cells_o follows addresses_i by one enabled clock.
//
// The first port also takes the writes, which come only while no draw is in flight.
module guide_memory
  import rig_pkg::*;
(
    input  logic                             clk_i,
    input  guide_write_t                     write_i,
    input  logic                             read_i,
    input  logic         [1:0][CellBits-1:0] addresses_i,
    output guide_cell_t  [1:0]               cells_o
);
  (* no_rw_check, ram_style = "block" *)
  logic [$bits(guide_cell_t)-1:0] cells[2**CellBits];
  logic [$bits(guide_cell_t)-1:0] first_q, second_q;
  logic [CellBits-1:0] first_address;

  assign first_address = write_i.valid ? write_i.address : addresses_i[0];
  assign cells_o = {second_q, first_q};

  always_ff @(posedge clk_i) begin
    if (write_i.valid) cells[first_address] <= write_i.content;
    else if (read_i) first_q <= cells[first_address];
  end

  always_ff @(posedge clk_i) if (read_i) second_q <= cells[addresses_i[1]];
endmodule
