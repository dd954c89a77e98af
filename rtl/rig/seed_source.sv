// Asks side_calls for the decoder seeds of the frames to come, and gives them out in order.
//
// It starts at index_i when open_i rises; after that, index_i is any frame whose seed has not left yet. It asks
// only for as many as its queue has room for.
module seed_source
  import rig_pkg::*;
(
    input logic    clk_i,
    input logic    rst_i,
    input logic    open_i,
    input index_t  index_i,
    input stride_t stride_i,

    output logic   ask_valid_o,
    input  logic   ask_ready_i,
    output index_t ask_index_o,
    input  logic   seeded_i,
    input  seed_t  seed_i,

    output logic  valid_o,
    input  logic  ready_i,
    output seed_t seed_o
);
  // Enough for a seed a clock, although each takes threefry_pkg::Latency.
  localparam int DepthBits = 5;

  logic [DepthBits:0] asked_q;  // and not yet given out
  low_index_t next_index_q;
  logic asks;
  /* verilator lint_off UNUSEDSIGNAL */
  logic has_room;  // Only the assertion reads it.
  /* verilator lint_on UNUSEDSIGNAL */

  assign ask_valid_o = open_i && !asked_q[DepthBits];
  assign ask_index_o = index_near(index_i, next_index_q);
  assign asks = ask_valid_o && ask_ready_i;

  always_ff @(posedge clk_i) begin
    if (!open_i) next_index_q <= low_index_t'(index_i);
    else if (asks) next_index_q <= next_index_q + low_index_t'(stride_i);

    if (rst_i) asked_q <= '0;
    else if (asks != (valid_o && ready_i)) asked_q <= asks ? asked_q + 1'b1 : asked_q - 1'b1;
  end

  stream_buffer #(
      .Width    ($bits(seed_t)),
      .DepthBits(DepthBits)
  ) u_seeds (
      .clk_i,
      .rst_i,
      .in_valid_i (seeded_i),
      .in_ready_o (has_room),
      .in_data_i  (seed_i),
      .out_valid_o(valid_o),
      .out_ready_i(ready_i),
      .out_data_o (seed_o)
  );

`ifdef RIG_ASSERTIONS
  assert property (@(posedge clk_i) disable iff (rst_i) has_room || !seeded_i);
`endif
endmodule
