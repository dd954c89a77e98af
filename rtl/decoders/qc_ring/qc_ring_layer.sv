// One block row: its P check nodes, and the memory that holds their messages for a lap.
//
// Edge e of the layer is edge LayerStart[Layer] + e of the code. Its sums come in at LayerTime, and leave from
// logic at its TapTime. Where several edges meet one block column, their changes add before saturation, and the
// last of them gives the column's sums.
module qc_ring_layer
  import qc_code_pkg::*;
  import qc_node_pkg::*;
  import qc_ring_code_pkg::*;
  import qc_ring_pkg::*;
#(
    parameter int Layer = 0,
    localparam int First = LayerStart[Layer],
    localparam int Degree = LayerStart[Layer+1] - First
) (
    input  logic               clk_i,
    input  now_t               now_i,
    input  logic               first_i,  // the frame's first iteration
    input  logic               mute_i,
    input  sums_t [Degree-1:0] sums_i,
    output logic               odd_o,    // one clock after sums_i: one of the P checks failed on what it was sent
    output sums_t [Degree-1:0] sums_o
);
  localparam int Stages = TapTime[Columns+First] - LayerTime[Layer];

  function automatic logic [Degree-1:0] repeated_columns();
    repeated_columns = '0;
    for (int e = 1; e < Degree; e++) repeated_columns[e] = EdgeColumn[First+e] == EdgeColumn[First+e-1];
  endfunction

  localparam logic [Degree-1:0] Repeats = repeated_columns();

  message_t [P-1:0][Degree-1:0] old_messages, new_messages;
  wide_t [Degree-1:0] node_totals[P];
  logic [P-1:0] odd;

  for (genvar p = 0; p < P; p++) begin : g_node
    sum_t [Degree-1:0] sums;

    always_comb for (int e = 0; e < Degree; e++) sums[e] = sums_i[e][p];

    qc_ring_node #(
        .Degree (Degree),
        .Stages (Stages),
        .Repeats(Repeats)
    ) u_node (
        .clk_i,
        .first_i,
        .mute_i,
        .sums_i    (sums),
        .messages_i(old_messages[p]),
        .odd_o     (odd[p]),
        .totals_o  (node_totals[p]),
        .messages_o(new_messages[p])
    );
  end

  assign odd_o = odd != '0;

  qc_ring_delay #(
      .Width($bits(new_messages)),
      .Delay(Lap - Stages)
  ) u_messages (
      .clk_i,
      .now_i,
      .data_i(new_messages),
      .data_o(old_messages)
  );

  for (genvar e = 0; e < Degree; e++) begin : g_edge
    localparam int Tap = Columns + First + e;

    wide_t [P-1:0] own, totals;

    always_comb for (int p = 0; p < P; p++) own[p] = node_totals[p][e];

    if (Repeats[e]) begin : g_added
      wide_t [P-1:0] earlier, change;

      qc_ring_link #(
          .Bits     (WideBits),
          .InTime   (TapTime[Tap-1]),
          .InOrigin (TapOrigin[Tap-1]),
          .OutTime  (TapTime[Tap]),
          .OutOrigin(TapOrigin[Tap])
      ) u_earlier (
          .clk_i,
          .now_i,
          .values_i(g_edge[e-1].totals),
          .values_o(earlier)
      );

      qc_ring_delay #(
          .Width($bits(own)),
          .Delay(TapTime[Tap] - TapTime[Columns+First])
      ) u_change (
          .clk_i,
          .now_i,
          .data_i(own),
          .data_o(change)
      );

      always_comb for (int p = 0; p < P; p++) totals[p] = earlier[p] + change[p];
    end else begin : g_alone
      assign totals = own;
    end

    qc_ring_saturation #(
        .Count(P)
    ) u_saturation (
        .totals_i(totals),
        .sums_o  (sums_o[e])
    );
  end
endmodule
