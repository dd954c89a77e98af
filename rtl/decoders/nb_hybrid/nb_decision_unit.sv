// The decision-making unit DMU of one port (Harb 2018, equation 5.10). Latency 2.
//
// Three symbols can win, and ties go in this order: the message's best, its second, and the first bubble. The
// check's LLR of a symbol is that of the first bubble that has it. For the best symbol the check node has
// already found it.
module nb_decision_unit
  import nb_pkg::*;
(
    input  logic     clk_i,
    input  couple_t  bubbles_i [Ecn2Bubbles],
    input  llr_t     offset_i,
    input  llr_t     best_llr_i,
    /* verilator lint_off UNUSEDSIGNAL */
    input  message_t message_i,                // Nothing after the third LLR is read.
    /* verilator lint_on UNUSEDSIGNAL */
    output symbol_t  decision_o
);
  symbol_t symbols[Ecn2Bubbles], wanted[Ecn2Bubbles];
  llr_t llrs[Ecn2Bubbles], second_llr, offset_q, second_own_q, second_total;
  couple_t best_q, second_q, bubble_q, leader;

  for (genvar bubble = 0; bubble < Ecn2Bubbles; bubble++) begin : g_bubble
    assign {llrs[bubble], symbols[bubble]} = bubbles_i[bubble];
    assign wanted[bubble] = message_i.others[1].symbol;
  end

  nb_first_match u_second (
      .a_i(symbols),
      .b_i(wanted),
      .items_i(llrs),
      .item_o(second_llr)
  );

  always_comb begin
    leader = '{llr: offset_q < best_q.llr ? offset_q : best_q.llr, symbol: best_q.symbol};
    second_total = saturating_sum(second_q.llr, second_own_q);
    if (second_total < leader.llr) leader = '{llr: second_total, symbol: second_q.symbol};
  end

  always_ff @(posedge clk_i) begin
    best_q <= '{llr: best_llr_i, symbol: message_i.best};
    second_q <= '{llr: second_llr, symbol: message_i.others[1].symbol};
    bubble_q <= '{llr: message_i.others[2].llr, symbol: bubbles_i[0].symbol};
    second_own_q <= message_i.others[1].llr;
    offset_q <= offset_i;

    decision_o <= bubble_q.llr < leader.llr ? bubble_q.symbol : leader.symbol;
  end
endmodule
