// Layered min-sum, one layer a clock (Le 2017, Figure 5.7). Z check nodes serve all the layers in turn.
//
// Port p of the nodes takes edge p of each layer that has so many. A new message is stored at the next check at
// once, but the sums move on to the next unit only after the last layer. The first layer runs in the clock after
// load_i. With last_layer_o, signs_o gives the iteration's decisions in the units that worked them out.
module qc_shift_layered
  import qc_code_pkg::*;
  import qc_node_pkg::*;
  import qc_shift_pkg::*;
(
    input  logic   clk_i,
    input  logic   load_i,
    input  llrs_t  llrs_i      [Columns],
    output logic   last_layer_o,
    output plane_t signs_o     [Columns]
);
  typedef logic [Layers-1:0] layers_t;

  function automatic int highest_degree();
    highest_degree = 0;
    for (int l = 0; l < Layers; l++) if (layer_degree(l) > highest_degree) highest_degree = layer_degree(l);
  endfunction

  function automatic layers_t layers_with(int port);
    for (int l = 0; l < Layers; l++) layers_with[l] = port < layer_degree(l);
  endfunction

  // Finds the layers in which a port meets the same block column as the port before it.
  function automatic layers_t layers_repeating(int port);
    layers_repeating = '0;
    for (int l = 0; l < Layers; l++) begin
      if (port > 0 && port < layer_degree(l)) begin
        layers_repeating[l] = EdgeColumn[LayerStart[l]+port] == EdgeColumn[LayerStart[l]+port-1];
      end
    end
  endfunction

  localparam int Ports = highest_degree();
  localparam sum_t Certain = sum_t'(2 ** (SumBits - 1) - 1);

  layers_t layer_q;  // one-hot
  logic first_q;

  assign last_layer_o = layer_q[Layers-1];

  always_ff @(posedge clk_i) begin
    layer_q <= load_i || last_layer_o ? layers_t'(1) : layer_q << 1;
    first_q <= load_i || (first_q && !last_layer_o);
  end

  // From the block columns to the nodes. These arrays are in the order of the checks.

  sums_t sums_q[Columns], met[Ports], changed[Ports];
  messages_t old_messages[Ports], new_messages[Ports];
  totals_t node_totals[Ports];
  logic [Ports-1:0] idle;

  // An idle port gets a certain 0, which changes no other port's message.
  always_comb begin
    for (int port = 0; port < Ports; port++) met[port] = idle[port] ? {Z{Certain}} : '0;
    for (int l = 0; l < Layers; l++) begin
      for (int e = LayerStart[l]; e < LayerStart[l+1]; e++) begin
        if (layer_q[l]) met[e-LayerStart[l]] |= rotated_sums(sums_q[EdgeColumn[e]], EdgeShift[e]);
      end
    end
  end

  for (genvar check = 0; check < Z; check++) begin : g_check
    sum_t  [Ports-1:0] inputs;
    wide_t [Ports-1:0] totals;
    message_t [Ports-1:0] stored, answers;

    for (genvar port = 0; port < Ports; port++) begin : g_edge
      assign inputs[port] = met[port][check];
      // Another layer's message waits at an idle port. Made negative, it leaves the 0 certain.
      assign stored[port] = old_messages[port][check] | {idle[port], size_t'(0)};
      assign node_totals[port][check] = totals[port];
      assign new_messages[port][check] = answers[port];
    end

    /* verilator lint_off PINCONNECTEMPTY */
    qc_ring_node #(
        .Degree   (Ports),
        .Pipelined(1'b0)
    ) u_node (
        .clk_i,
        .first_i   (first_q),
        .mute_i    (1'b0),
        .sums_i    (inputs),
        .messages_i(stored),
        .odd_o     (),
        .totals_o  (totals),
        .messages_o(answers)
    );
    /* verilator lint_on PINCONNECTEMPTY */
  end

  for (genvar port = 0; port < Ports; port++) begin : g_port
    localparam layers_t Users = layers_with(port), Repeating = layers_repeating(port);
    localparam int Depth = $countones(Users);

    // The layers come in turn, so their messages wait in a queue, and need no multiplexer.
    messages_t [Depth-1:0] queue_q;
    totals_t totals;

    assign idle[port] = (layer_q & ~Users) != '0;
    assign old_messages[port] = queue_q[Depth-1];

    always_ff @(posedge clk_i) begin
      if (!idle[port]) queue_q <= $bits(queue_q)'({queue_q, rotated_messages(new_messages[port], Onward)});
    end

    if (Repeating == '0) begin : g_alone
      assign totals = node_totals[port];
    end else begin : g_added
      // In a sum of circulants, this port's change is added to the total of the port before.
      always_comb begin
        automatic totals_t earlier = '0;
        for (int l = 0; l < Layers; l++) begin
          automatic int e = LayerStart[l] + port;
          if (Repeating[l] && layer_q[l])
            earlier |= rotated_totals(g_port[port-1].totals, EdgeShift[e] - EdgeShift[e-1]);
        end
        totals = node_totals[port];
        if ((layer_q & Repeating) != '0) begin
          for (int check = 0; check < Z; check++) totals[check] += earlier[check] - wide_t'(signed'(met[port][check]));
        end
      end
    end

    qc_ring_saturation #(
        .Count(Z)
    ) u_saturation (
        .totals_i(totals),
        .sums_o  (changed[port])
    );
  end

  // Back to the block columns. In a sum of circulants the last port has the whole change, and so it counts.

  sums_t sums[Columns];

  always_comb begin
    sums = sums_q;
    for (int l = 0; l < Layers; l++) begin
      for (int e = LayerStart[l]; e < LayerStart[l+1]; e++) begin
        if (layer_q[l]) sums[EdgeColumn[e]] = rotated_sums(changed[e-LayerStart[l]], Z - EdgeShift[e]);
      end
    end
  end

  for (genvar column = 0; column < Columns; column++) begin : g_column
    sums_t received;

    always_comb for (int unit = 0; unit < Z; unit++) received[unit] = sum_t'(signed'(llrs_i[column][unit]));
    always_comb for (int unit = 0; unit < Z; unit++) signs_o[column][unit] = sums[column][unit][SumBits-1];

    always_ff @(posedge clk_i) begin
      if (load_i) sums_q[column] <= received;
      else sums_q[column] <= last_layer_o ? rotated_sums(sums[column], Onward) : sums[column];
    end
  end

`ifdef RIG_ASSERTIONS
  a_one_layer_at_a_time :
  assert property (@(posedge clk_i) load_i || $onehot(layer_q) |=> $onehot(layer_q));
`endif
endmodule
