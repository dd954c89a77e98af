// Carries a block column from where it was last written to where it is next read, in the order that is wanted there.
//
// The origin moves on by a whole number of phases, which is an address offset, and a rest of lanes, which is
// wiring. The lanes that go round the end of the P come from one phase later.
module qc_ring_link
  import qc_code_pkg::*;
  import qc_node_pkg::*;
  import qc_ring_code_pkg::*;
  import qc_ring_pkg::*;
#(
    parameter int Bits      = 8,
    parameter int InTime    = 0,
    parameter int InOrigin  = 0,
    parameter int OutTime   = 1,
    parameter int OutOrigin = 0
) (
    input  logic                   clk_i,
    input  now_t                   now_i,
    input  logic [P-1:0][Bits-1:0] values_i,
    output logic [P-1:0][Bits-1:0] values_o
);
  localparam int Shift = (OutOrigin - InOrigin + Z) % Z;
  localparam int Lanes = Shift % P;

  qc_ring_delay #(
      .Width  ((P - Lanes) * Bits),
      .Delay  (OutTime - InTime),
      .Turn   (Shift / P),
      .OutTime(OutTime)
  ) u_straight (
      .clk_i,
      .now_i,
      .data_i(values_i[P-1:Lanes]),
      .data_o(values_o[P-Lanes-1:0])
  );

  if (Lanes > 0) begin : g_round_the_end
    qc_ring_delay #(
        .Width  (Lanes * Bits),
        .Delay  (OutTime - InTime),
        .Turn   ((Shift / P + 1) % Phases),
        .OutTime(OutTime)
    ) u_delay (
        .clk_i,
        .now_i,
        .data_i(values_i[Lanes-1:0]),
        .data_o(values_o[P-1:P-Lanes])
    );
  end
endmodule
