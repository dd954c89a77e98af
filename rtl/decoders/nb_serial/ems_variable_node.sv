// The serial variable node of one port (Harb 2018, 3.2), with the multiplication and division by its coefficient.
//
// From step 0 on, it sends its message to the check node, and makes the next message and a decision of the answer.
// The task must be loaded before that, and result_o holds from IdleStep until the next step 0.
module ems_variable_node
  import ems_code_pkg::*;
  import ems_network_pkg::*;
  import ems_pkg::*;
(
    input  logic    clk_i,
    input  logic    load_i,
    input  task_t   task_i,
    input  cost_t   offset_i,
    input  symbol_t syndrome_i,  // of the best symbols of all ports
    input  step_t   step_i,
    output entry_t  list_o,
    input  entry_t  answer_i,
    output result_t result_o
);
  task_t   task_q;
  symbol_t best;

  always_ff @(posedge clk_i) if (load_i) task_q <= task_i;

  assign best = task_q.message[0].symbol;

  // To the check node

  entry_t  outgoing;
  symbol_t intrinsic;

  always_comb begin
    outgoing  = '0;
    intrinsic = '0;
    for (int i = 1; i < MessageLength; i++) if (step_i == step_t'(i - 1)) outgoing |= task_q.message[i];
    for (int i = 0; i < Intrinsics; i++) if (step_i == step_t'(AnswersEnd + 1 + i)) intrinsic |= task_q.intrinsics[i];
  end

  assign list_o = '{outgoing.valid, outgoing.cost, gf_product(task_q.coefficient, outgoing.symbol ^ best)};

  // The offers, in turn: the answer's entry 0, its others, the message's best symbol and the intrinsic list. The last
  // two get the cost of a symbol that the answer lacks (equations 3.6 and 3.7).

  entry_t answer;
  cost_t last_cost_q, offered_cost_q;
  symbol_t offered_q;
  logic to_sorter_q, to_decision_q;

  assign answer = step_i == '0 ? entry_t'{valid: 1'b1, default: '0} : answer_i;

  always_ff @(posedge clk_i) begin
    if (is_within(step_i, 0, AnswersEnd)) begin
      offered_q <= best ^ gf_product(task_q.inverse, answer.symbol ^ syndrome_i);
      offered_cost_q <= answer.cost;
      {to_sorter_q, to_decision_q} <= {2{answer.valid}};
      if (answer.valid) last_cost_q <= answer.cost;
    end else begin
      offered_q <= step_i == step_t'(AnswersEnd) ? best : intrinsic;
      offered_cost_q <= cost_sum(last_cost_q, offset_i);
      to_decision_q <= step_i == step_t'(AnswersEnd);
      to_sorter_q <= is_within(step_i, AnswersEnd + 1, Intrinsics);
    end
  end

  // The channel's cost is added for the next message, and the old message's for the decision.

  candidate_t for_sorter_q, for_decision_q;
  cost_t channel_cost, old_cost;

  assign channel_cost = flip_cost(task_q.channel.sizes, offered_q ^ task_q.channel.received);

  always_comb begin
    old_cost = task_q.unknown_cost;
    for (int i = 0; i < Remembered; i++) if (task_q.message[i].symbol == offered_q) old_cost = task_q.message[i].cost;
  end

  always_ff @(posedge clk_i) begin
    for_sorter_q   <= '{to_sorter_q, sum_t'(offered_cost_q) + sum_t'(channel_cost), offered_q};
    for_decision_q <= '{to_decision_q, sum_t'(offered_cost_q) + sum_t'(old_cost), offered_q};
  end

  ems_sorter u_sorter (
      .clk_i,
      .clear_i    (step_i == '0),
      .candidate_i(for_sorter_q),
      .sorted_o   (result_o.sorted)
  );

  sum_t least_q;
  symbol_t decision_q;

  always_ff @(posedge clk_i) begin
    if (for_decision_q.valid && for_decision_q.sum < least_q) begin
      least_q    <= for_decision_q.sum;
      decision_q <= for_decision_q.symbol;
    end
    if (step_i == '0) least_q <= '1;
  end

  assign result_o.decision = decision_q;
endmodule
