// The CN-VN unit with its decision units (Harb 2018, Figure 5.17): one check and its twelve variable nodes
// in each clock. Latency CnVnLatency.
//
//   clocks 1 and 2  presorting
//   3               switching
//   4 to 10         the check node
//   11 to 17        the variable nodes and the decision units
//   18              normalisation
//
// Only what the check node reads is switched. A variable node stays with its port, so nothing needs reordering.
// messages_o go to each symbol's other check. changes_o are the decisions, as differences from the received.
module nb_cn_vn
  import nb_pkg::*;
(
    input  logic     clk_i,
    input  message_t messages_i     [Ports],
    input  channel_t channels_i     [Ports],
    input  message_t channel_lists_i[Ports],  // what nb_llr_generator makes of channels_i
    input  symbol_t  coefficients_i [Ports],
    output message_t messages_o     [Ports],
    output symbol_t  changes_o      [Ports]
);
  // A name's number is the clock after which it is valid.
  llr_t second_llrs_0[Ports], offsets_10[Ports], best_llrs_10[Ports];
  symbol_t best_symbols_0[Ports], best_sum_2, best_sum_3, bests_3[Ports], changes_12[Ports];
  symbol_t coefficients_2[Ports], coefficients_3[Ports], switched_coefficients_3[Ports];
  magnitudes_t magnitudes_0[Ports], magnitudes_10[Ports];
  message_t messages_2[Ports], switched_3[Ports], channel_lists_10[Ports];
  port_t ports_2[Ports], positions_2[Ports], positions_3[Ports];
  couple_t bubbles_10[Ports*Ecn2Bubbles];

  // What the decision units read of a message.
  localparam int DecidingBits = 2 * $bits(couple_t);
  logic [DecidingBits-1:0] deciding_2[Ports], deciding_10[Ports];

  always_comb begin
    for (int port = 0; port < Ports; port++) begin
      second_llrs_0[port]  = messages_i[port].others[1].llr;
      best_symbols_0[port] = messages_i[port].best ^ channels_i[port].received;
      magnitudes_0[port]   = channels_i[port].magnitudes;
    end
  end

  nb_presorting u_presorting (
      .clk_i,
      .llrs_i(second_llrs_0),
      .port_o(ports_2),
      .position_o(positions_2)
  );
  nb_best_sum u_best_sum (
      .clk_i,
      .symbols_i(best_symbols_0),
      .coefficients_i,
      .sum_o(best_sum_2)
  );

  nb_delay #(Ports, $bits(
      message_t
  ), 2) u_messages (
      .clk_i,
      .words_i(messages_i),
      .words_o(messages_2)
  );
  nb_delay #(Ports, SymbolBits, 2) u_coefficients (
      .clk_i,
      .words_i(coefficients_i),
      .words_o(coefficients_2)
  );

  nb_switching u_switching (
      .clk_i,
      .port_i        (ports_2),
      .messages_i    (messages_2),
      .coefficients_i(coefficients_2),
      .messages_o    (switched_3),
      .coefficients_o(switched_coefficients_3)
  );

  always_ff @(posedge clk_i) begin
    best_sum_3 <= best_sum_2;
    positions_3 <= positions_2;
    coefficients_3 <= coefficients_2;
    for (int port = 0; port < Ports; port++) bests_3[port] <= messages_2[port].best;
  end

  nb_check_node u_check_node (
      .clk_i,
      .best_sum_i    (best_sum_3),
      .messages_i    (switched_3),
      .coefficients_i(switched_coefficients_3),
      .positions_i   (positions_3),
      .divisors_i    (coefficients_3),
      .bests_i       (bests_3),
      .bubbles_o     (bubbles_10),
      .offsets_o     (offsets_10),
      .best_llrs_o   (best_llrs_10)
  );

  nb_delay #(Ports, $bits(
      magnitudes_t
  ), 10) u_magnitudes (
      .clk_i,
      .words_i(magnitudes_0),
      .words_o(magnitudes_10)
  );
  nb_delay #(Ports, $bits(
      message_t
  ), 10) u_lists (
      .clk_i,
      .words_i(channel_lists_i),
      .words_o(channel_lists_10)
  );
  nb_delay #(Ports, DecidingBits, 8) u_deciding (
      .clk_i,
      .words_i(deciding_2),
      .words_o(deciding_10)
  );

  for (genvar port = 0; port < Ports; port++) begin : g_port
    message_t message_10;
    couple_t list_17[ListLength];

    assign deciding_2[port] = {messages_2[port].others[2].llr, messages_2[port].others[1], messages_2[port].best};

    always_comb begin
      message_10 = '0;
      {message_10.others[2].llr, message_10.others[1], message_10.best} = deciding_10[port];
    end

    nb_variable_node u_variable_node (
        .clk_i,
        .magnitudes_i  (magnitudes_10[port]),
        .channel_list_i(channel_lists_10[port]),
        .bubbles_i     (bubbles_10[port*Ecn2Bubbles+:Ecn2Bubbles]),
        .offset_i      (offsets_10[port]),
        .list_o        (list_17)
    );

    nb_normalisation u_normalisation (
        .clk_i,
        .list_i(list_17),
        .message_o(messages_o[port])
    );

    nb_decision_unit u_decision_unit (
        .clk_i,
        .bubbles_i (bubbles_10[port*Ecn2Bubbles+:Ecn2Bubbles]),
        .offset_i  (offsets_10[port]),
        .best_llr_i(best_llrs_10[port]),
        .message_i (message_10),
        .decision_o(changes_12[port])
    );
  end

  nb_delay #(Ports, SymbolBits, 6) u_changes (
      .clk_i,
      .words_i(changes_12),
      .words_o(changes_o)
  );
endmodule
