// V min-sum check nodes that take one edge a clock (Han 2007, 4.3.2), with scale and offset as a table.
//
// A node keeps the two smallest magnitudes and the position of the first. hold_i copies that aside in the clock
// after the last edge, and start_i makes the copy current, so the next checks gather while these are given out.
// magnitudes_o is the table's entry for the smallest magnitude at any other position than out_position_i.
module qc_min_sum_nodes #(
    parameter int V             = 6,
    parameter int MagnitudeBits = 5,
    parameter int PositionBits  = 3
) (
    input logic clk_i,

    input logic                     table_write_i,
    input logic [MagnitudeBits-1:0] table_address_i,
    input logic [MagnitudeBits-1:0] table_data_i,

    input logic [            V-1:0] take_i,
    input logic [ PositionBits-1:0] position_i,
    input logic [MagnitudeBits-1:0] magnitudes_i[V],

    input  logic                     hold_i,
    input  logic                     start_i,
    input  logic [ PositionBits-1:0] out_position_i,
    output logic [MagnitudeBits-1:0] magnitudes_o  [V]
);
  typedef logic [MagnitudeBits-1:0] magnitude_t;

  typedef struct packed {
    magnitude_t smallest;
    magnitude_t second;
    logic [PositionBits-1:0] position;
  } state_t;

  for (genvar l = 0; l < V; l++) begin : g_node
    // A copy for each node maps to LUT RAM. One table with V readers would be registers and multiplexers.
    magnitude_t corrected[2**MagnitudeBits];
    state_t gathering_q, held_q, current_q;

    always_ff @(posedge clk_i) begin
      if (table_write_i) corrected[table_address_i] <= table_data_i;
      if (take_i[l]) begin
        if (position_i == '0 || magnitudes_i[l] < gathering_q.smallest) begin
          gathering_q.smallest <= magnitudes_i[l];
          gathering_q.second   <= position_i == '0 ? '1 : gathering_q.smallest;
          gathering_q.position <= position_i;
        end else if (magnitudes_i[l] < gathering_q.second) begin
          gathering_q.second <= magnitudes_i[l];
        end
      end
      if (hold_i) held_q <= gathering_q;
      if (start_i) current_q <= held_q;
    end

    assign magnitudes_o[l] = corrected[current_q.position==out_position_i?current_q.second : current_q.smallest];
  end
endmodule
