// One iteration: all layers, and the links that carry each block column from one layer that meets it to the next.
//
// A tap is a place where a column's sums are written: tap c is column c's entry, and tap Columns + e is edge e.
// Sums that enter at time 0 come back at time Lap, in the same order. At time Lap - 2, word_o is their signs, and
// all_even_o says that no check failed on what it was sent. In a first iteration no sign can then have changed,
// so the frame came as a codeword.
module qc_ring_lap
  import qc_code_pkg::*;
  import qc_node_pkg::*;
  import qc_ring_code_pkg::*;
  import qc_ring_pkg::*;
(
    input  logic                 clk_i,
    input  now_t                 now_i,
    input  logic                 first_i,              // at time 0: the frame's first iteration
    input  logic                 mute_i,
    input  sums_t                sums_i    [Columns],
    output sums_t                sums_o    [Columns],
    output plane_t [Columns-1:0] word_o,
    output logic                 all_even_o
);
  /* verilator lint_off UNUSEDSIGNAL */
  sums_t taps[Columns+Edges];  // Of the edges that share a column in one layer, only the last is read.
  // These two move with the frames: bit t is for the frame at time t.
  logic [Lap-2:1] first_q, odd_q;
  /* verilator lint_on UNUSEDSIGNAL */
  logic [Layers-1:0] odd;

  always_ff @(posedge clk_i) begin
    automatic logic [Lap-2:1] moved = odd_q << 1;
    for (int layer = 0; layer < Layers; layer++) moved[LayerTime[layer]+2] |= odd[layer];
    odd_q   <= moved;
    first_q <= $bits(first_q)'({first_q, first_i});
  end

  assign all_even_o = odd_q[Lap-2:SignsTime+1] == '0;

  for (genvar layer = 0; layer < Layers; layer++) begin : g_layer
    localparam int First = LayerStart[layer];
    localparam int Degree = LayerStart[layer+1] - First;

    sums_t [Degree-1:0] read, written;

    for (genvar e = 0; e < Degree; e++) begin : g_edge
      localparam int From = EdgeSource[First+e];

      qc_ring_link #(
          .Bits     (SumBits),
          .InTime   (TapTime[From]),
          .InOrigin (TapOrigin[From]),
          .OutTime  (LayerTime[layer]),
          .OutOrigin(TapOrigin[Columns+First+e])
      ) u_link (
          .clk_i,
          .now_i,
          .values_i(taps[From]),
          .values_o(read[e])
      );

      assign taps[Columns+First+e] = written[e];
    end

    qc_ring_layer #(
        .Layer(layer)
    ) u_layer (
        .clk_i,
        .now_i,
        .first_i(first_q[LayerTime[layer]]),
        .mute_i,
        .sums_i (read),
        .odd_o  (odd[layer]),
        .sums_o (written)
    );
  end

  for (genvar column = 0; column < Columns; column++) begin : g_column
    localparam int Last = ColumnEnd[column];

    logic [P-1:0] signs, late_signs;
    plane_t gathered_q;

    assign taps[column] = sums_i[column];

    qc_ring_link #(
        .Bits     (SumBits),
        .InTime   (TapTime[Last]),
        .InOrigin (TapOrigin[Last]),
        .OutTime  (Lap),
        .OutOrigin(TapOrigin[column])
    ) u_back (
        .clk_i,
        .now_i,
        .values_i(taps[Last]),
        .values_o(sums_o[column])
    );

    // The signs go ahead of their sums, so that a frame's fate is known when its sums reach the entry.
    always_comb for (int p = 0; p < P; p++) signs[p] = taps[Last][p][SumBits-1];

    qc_ring_delay #(
        .Width(P),
        .Delay(SignsTime - TapTime[Last])
    ) u_signs (
        .clk_i,
        .now_i,
        .data_i(signs),
        .data_o(late_signs)
    );

    always_ff @(posedge clk_i) gathered_q <= plane_t'({late_signs, gathered_q} >> P);
    assign word_o[column] = rotated(gathered_q, Z - TapOrigin[Last]);
  end
endmodule
