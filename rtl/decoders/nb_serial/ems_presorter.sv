// The sorter and the first switch (Harb 2018, 3.1.2), with the syndrome node (3.1.4.3).
//
// The ports are ranked by their entries 1, which come in step 0: the dearest first, and of equals the earlier port.
// positions_o holds from step 2 on. The lists come out three steps late, by position.
module ems_presorter
  import ems_network_pkg::*;
  import ems_pkg::*;
(
    input  logic    clk_i,
    input  step_t   step_i,
    input  entry_t  by_port_i    [Ports],
    output port_t   positions_o  [Ports],
    output entry_t  by_position_o[Ports],
    output bubble_t syndrome_o
);
  localparam int Delay = 3;
  localparam int SyndromeEntries = Length[SyndromeList] - 1;

  logic [$bits(entry_t)-1:0] by_port[Ports], seconds_q[Ports], delayed[Ports];
  sum_t keys[Ports];
  logic overtakes[Ports][Ports];  // by the late port, and then the early one

  nb_delay #(Ports, $bits(
      entry_t
  ), Delay) u_delay (
      .clk_i,
      .words_i(by_port),
      .words_o(delayed)
  );

  for (genvar late = 0; late < Ports; late++) begin : g_late
    assign by_port[late] = by_port_i[late];
    // An entry that is missing is dearer than any other.
    assign keys[late] = {!seconds_q[late][$bits(entry_t)-1], seconds_q[late][$bits(symbol_t)+:CostBits]};

    always_ff @(posedge clk_i) if (step_i == '0) seconds_q[late] <= by_port_i[late].valid ? by_port[late] : '0;

    for (genvar early = 0; early < Ports; early++) begin : g_early
      if (early < late) begin : g_compared
        ems_comparator u_comparator (
            .a_i   (keys[early]),
            .b_i   (keys[late]),
            .less_o(overtakes[late][early])
        );
      end else begin : g_unused
        assign overtakes[late][early] = 1'b0;
      end
    end
  end

  for (genvar port = 0; port < Ports; port++) begin : g_rank
    port_t ahead;

    always_comb begin
      ahead = '0;
      for (int other = 0; other < Ports; other++) begin
        ahead += port_t'({other < port ? !overtakes[port][other] : overtakes[other][port]});
      end
    end

    always_ff @(posedge clk_i) positions_o[port] <= ahead;
  end

  function automatic port_t port_at(port_t position);
    port_t found = '0;
    for (int port = 0; port < Ports; port++) found |= positions_o[port] == position ? port_t'(port) : '0;
    return found;
  endfunction

  for (genvar position = 0; position < Ports; position++) begin : g_position
    if (Length[position] > 1) begin : g_switched
      port_t port_q;

      always_ff @(posedge clk_i) port_q <= port_at(port_t'(position));

      nb_selector #(Ports, $bits(
          entry_t
      )) u_switch (
          .items_i(delayed),
          .index_i(port_q),
          .item_o (by_position_o[position])
      );
    end else begin : g_unread
      assign by_position_o[position] = '0;
    end
  end

  // The syndrome node's list is the entries 1 of its positions, from the last backwards. They are in order already.
  if (SyndromeEntries > 0) begin : g_syndrome_node
    port_t position_q, port_q;
    logic [SyndromeEntries-1:0] mark_q;

    always_ff @(posedge clk_i) begin
      position_q <= step_i == step_t'(Delay - 2) ? port_t'(SyndromeInputs - 1) : position_q - 1'b1;
      port_q <= port_at(position_q);
      mark_q <= step_i == step_t'(Delay - 1) ? SyndromeEntries'(1) : mark_q << 1;
    end

    nb_selector #(Ports, $bits(
        entry_t
    )) u_switch (
        .items_i(seconds_q),
        .index_i(port_q),
        .item_o (syndrome_o.entry)
    );

    assign syndrome_o.marks = marks_t'(mark_q);
  end else begin : g_no_syndrome_node
    assign syndrome_o = '0;
  end
endmodule
