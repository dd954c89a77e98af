// Turns V values by any number of places, in one stage of multiplexers for each bit of it. Combinational.
//
// With Down, value l of the output is value (l + places) mod V of the input. Otherwise it is the reverse.
module qc_rotator
  import qc_pkg::*;
#(
    parameter int V     = 6,
    parameter int Width = 4,
    parameter bit Down  = 1'b1
) (
    input  logic [index_bits(V)-1:0] places_i,
    input  logic [        Width-1:0] values_i[V],
    output logic [        Width-1:0] values_o[V]
);
  localparam int Stages = index_bits(V);

  for (genvar stage = 0; stage < Stages; stage++) begin : g_stage
    localparam int Step = Down ? 2 ** stage : V - 2 ** stage;
    logic [Width-1:0] incoming[V], turned[V];

    if (stage == 0) begin : g_first
      assign incoming = values_i;
    end else begin : g_next
      assign incoming = g_stage[stage-1].turned;
    end

    always_comb begin
      if (places_i[stage]) for (int l = 0; l < V; l++) turned[l] = incoming[(l+Step)%V];
      else turned = incoming;
    end
  end

  assign values_o = g_stage[Stages-1].turned;
endmodule
