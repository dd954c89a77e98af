// The FIFO of one row or column of an elementary node's bubbles (Harb 2018, Figure 3.3).
//
// It takes Count items, in the steps from Arrival on, and offers the oldest from step Opening on. Its user must not
// take one before the clock after its arrival.
module ems_path
  import ems_pkg::*;
#(
    parameter int Width   = 13,
    parameter int Count   = 4,
    parameter int Arrival = 0,
    parameter int Begin   = 1,   // of its node
    parameter int Opening = 1
) (
    input  logic              clk_i,
    input  step_t             step_i,
    input  logic  [Width-1:0] item_i,
    input  logic              take_i,
    output logic              offers_o,
    output logic  [Width-1:0] item_o
);
  logic is_last, opens;

  assign opens = step_i == step_t'(Opening - 1);

  always_ff @(posedge clk_i) begin
    if (step_i == step_t'(Begin - 1) || (take_i && is_last)) offers_o <= 1'b0;
    if (opens) offers_o <= 1'b1;
  end

  if (Count == 1) begin : g_register
    assign is_last = 1'b1;

    always_ff @(posedge clk_i) if (step_i == step_t'(Arrival)) item_o <= item_i;
  end else begin : g_memory
    // An item's address is the step in which it came, so that writing needs no counter.
    localparam int AddressBits = $clog2(Count);

    (* ram_style = "distributed" *)
    logic [Width-1:0] items[2**AddressBits];
    logic [AddressBits-1:0] head_q;

    assign is_last = head_q == AddressBits'(Arrival + Count - 1);
    assign item_o  = items[head_q];

    always_ff @(posedge clk_i) if (is_within(step_i, Arrival, Count)) items[step_i[AddressBits-1:0]] <= item_i;

    always_ff @(posedge clk_i) begin
      if (opens) head_q <= AddressBits'(Arrival);
      else if (take_i) head_q <= head_q + 1'b1;
    end
  end
endmodule
