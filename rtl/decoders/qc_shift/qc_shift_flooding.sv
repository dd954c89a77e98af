// Flooding min-sum, one iteration a clock: a node for every check, wired to the units of the block columns.
//
// From the clock after load_i, signs_o gives each iteration's decisions in the units that worked them out.
module qc_shift_flooding
  import qc_code_pkg::*;
  import qc_node_pkg::*;
  import qc_shift_pkg::*;
(
    input  logic   clk_i,
    input  logic   load_i,
    input  llrs_t  llrs_i [Columns],
    output plane_t signs_o[Columns]
);
  function automatic int column_degree(int column);
    column_degree = 0;
    for (int e = 0; e < Edges; e++) column_degree += int'(EdgeColumn[e] == column);
  endfunction

  // Finds a block column's edge of this rank, counted from 0, among those of the code.
  function automatic int edge_of(int column, int rank);
    int seen = 0;
    edge_of = 0;
    for (int e = 0; e < Edges; e++) begin
      if (EdgeColumn[e] == column && seen == rank) edge_of = e;
      seen += int'(EdgeColumn[e] == column);
    end
  endfunction

  messages_t sent[Edges], answers[Edges];  // in the order of the checks

  for (genvar layer = 0; layer < Layers; layer++) begin : g_layer
    localparam int First = LayerStart[layer], Degree = layer_degree(layer);

    for (genvar check = 0; check < Z; check++) begin : g_check
      sum_t [Degree-1:0] inputs;
      message_t [Degree-1:0] outputs;

      for (genvar e = 0; e < Degree; e++) begin : g_edge
        assign inputs[e] = sum_t'(signed'(sent[First+e][check]));
        assign answers[First+e][check] = outputs[e];
      end

      /* verilator lint_off PINCONNECTEMPTY */
      qc_ring_node #(
          .Degree   (Degree),
          .Pipelined(1'b0),
          .Layered  (1'b0)
      ) u_node (
          .clk_i,
          .first_i   (1'b1),
          .mute_i    (1'b0),
          .sums_i    (inputs),
          .messages_i('0),
          .odd_o     (),
          .totals_o  (),
          .messages_o(outputs)
      );
      /* verilator lint_on PINCONNECTEMPTY */
    end
  end

  for (genvar column = 0; column < Columns; column++) begin : g_column
    localparam int Degree = column_degree(column);
    // A block column that is in no check gets one edge, whose answers are 0.
    localparam int Ports = Degree > 0 ? Degree : 1;

    /* verilator lint_off UNUSEDSIGNAL */
    messages_t [Ports-1:0] from_units;  // Nothing reads such an edge.
    /* verilator lint_on UNUSEDSIGNAL */
    messages_t [Ports-1:0] to_units;

    for (genvar rank = 0; rank < Degree; rank++) begin : g_edge
      localparam int Edge = edge_of(column, rank);

      assign sent[Edge] = rotated_messages(from_units[rank], EdgeShift[Edge]);
      assign to_units[rank] = rotated_messages(answers[Edge], Z - EdgeShift[Edge]);
    end

    if (Degree == 0) begin : g_unchecked
      assign to_units = '0;
    end

    qc_shift_column #(
        .Degree(Ports)
    ) u_units (
        .clk_i,
        .load_i,
        .llrs_i   (llrs_i[column]),
        .sent_o   (from_units),
        .answers_i(to_units),
        .signs_o  (signs_o[column])
    );
  end
endmodule
