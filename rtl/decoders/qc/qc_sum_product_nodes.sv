// V sum-product check nodes that take one edge a clock (Han 2007, 4.3.2), with both transforms as tables.
//
// A node adds up phi of its magnitudes. hold_i and start_i work as in qc_min_sum_nodes. Each edge's phi waits in
// slot_i; one clock after out_slot_i names it, magnitudes_o is the output table's entry for the sum without it.
// That table is indexed by the sum's leading one and the three bits after it, which keeps it short.
module qc_sum_product_nodes
  import qc_pkg::*;
#(
    parameter int V             = 6,
    parameter int MagnitudeBits = 5,
    parameter int PositionBits  = 3,
    parameter int SlotBits      = 6
) (
    input logic clk_i,

    input logic                    phi_write_i,
    input logic                    table_write_i,
    input logic [PhiIndexBits-1:0] table_address_i,
    input logic [     PhiBits-1:0] table_data_i,

    input logic [            V-1:0] take_i,
    input logic [ PositionBits-1:0] position_i,
    input logic [MagnitudeBits-1:0] magnitudes_i[V],
    input logic                     keep_i,
    input logic [     SlotBits-1:0] slot_i,

    input  logic                     hold_i,
    input  logic                     start_i,
    input  logic [     SlotBits-1:0] out_slot_i,
    output logic [MagnitudeBits-1:0] magnitudes_o[V]
);
  typedef logic [PhiBits-1:0] phi_t;
  typedef logic [PhiBits+PositionBits-1:0] total_t;

  function automatic logic [PhiIndexBits-1:0] table_index(total_t sum);
    phi_t capped = sum > total_t'(phi_t'('1)) ? '1 : phi_t'(sum);
    table_index = PhiIndexBits'(capped[3:0]);
    for (int top = 4; top < PhiBits; top++) if (capped[top]) table_index = {4'(top - 2), capped[top-1-:3]};
  endfunction

  (* no_rw_check *) logic [V*PhiBits-1:0] waiting[2**SlotBits];
  phi_t [V-1:0] terms, own_q;

  always_ff @(posedge clk_i) begin
    if (keep_i) waiting[slot_i] <= terms;
    own_q <= waiting[out_slot_i];
  end

  for (genvar l = 0; l < V; l++) begin : g_node
    // A copy of the tables for each node maps to LUT RAM.
    phi_t phi[2**MagnitudeBits];
    logic [MagnitudeBits-1:0] inverse[2**PhiIndexBits];
    total_t gathering_q, held_q, current_q;

    assign terms[l] = phi[magnitudes_i[l]];

    always_ff @(posedge clk_i) begin
      if (phi_write_i) phi[table_address_i[MagnitudeBits-1:0]] <= table_data_i;
      if (table_write_i) inverse[table_address_i] <= table_data_i[MagnitudeBits-1:0];
      if (take_i[l]) gathering_q <= (position_i == '0 ? '0 : gathering_q) + total_t'(terms[l]);
      if (hold_i) held_q <= gathering_q;
      if (start_i) current_q <= held_q;
    end

    assign magnitudes_o[l] = inverse[table_index(current_q-total_t'(own_q[l]))];
  end
endmodule
