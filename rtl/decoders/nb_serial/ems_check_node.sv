// The check node of ems_network_pkg: forward-backward, extended-forward or a hybrid, with or without presorting.
//
// Entry j of each port's list comes in step j - 1, and the lists are sorted by cost. Each answer leaves sorted too,
// in steps 1 to AnswersEnd - 1, with gaps where the decorrelation has refused an entry. The steps count up by one
// a clock, and rest at IdleStep between two checks.
module ems_check_node
  import ems_network_pkg::*;
  import ems_pkg::*;
(
    input  logic   clk_i,
    input  step_t  step_i,
    input  entry_t lists_i  [Ports],
    output entry_t answers_o[Ports]
);
  // A pruned network leaves some lists, and some marks, unread.
  /* verilator lint_off UNUSEDSIGNAL */
  bubble_t lists[FirstNodeList+Nodes]  /* verilator split_var */;
  port_t positions[Ports];
  /* verilator lint_on UNUSEDSIGNAL */
  entry_t by_position[Ports];

  if (Presorted != 0) begin : g_presorted
    ems_presorter u_presorter (
        .clk_i,
        .step_i,
        .by_port_i    (lists_i),
        .positions_o  (positions),
        .by_position_o(by_position),
        .syndrome_o   (lists[SyndromeList])
    );
  end else begin : g_unsorted
    assign by_position = lists_i;
    assign lists[SyndromeList] = '0;
    assign positions = '{default: '0};
  end

  for (genvar position = 0; position < Ports; position++) begin : g_input
    assign lists[position] = '{marks: '0, entry: by_position[position]};
  end

  for (genvar node = 0; node < Nodes; node++) begin : g_node
    localparam int List = FirstNodeList + node;

    if (Left[node] >= 0 && Right[node] >= 0) begin : g_elementary
      ems_elementary_node #(node) u_node (
          .clk_i,
          .step_i,
          .left_i  (lists[Left[node]]),
          .right_i (lists[Right[node]].entry),
          .bubble_o(lists[List])
      );
    end else if (Right[node] >= 0) begin : g_right_passes
      // With relative lists, the thesis's nodes S-1B and 1B are only wires.
      assign lists[List] = '{marks: Mark[node] < 0 ? '0 : marks_t'(1) << Mark[node], entry: lists[Right[node]].entry};
    end else if (Left[node] >= 0) begin : g_left_passes
      assign lists[List] = lists[Left[node]];
    end else begin : g_empty
      assign lists[List] = '0;
    end
  end

  logic [$bits(entry_t)-1:0] answers[Answers];

  for (genvar answer = 0; answer < Answers; answer++) begin : g_answer
    localparam int List = AnswerList[answer];

    assign answers[answer] = {
      lists[List].entry.valid && is_within(step_i, Start[List], Length[List] - 1),
      lists[List].entry.cost,
      lists[List].entry.symbol
    };
  end

  for (genvar port = 0; port < Ports; port++) begin : g_port
    entry_t answer;
    marks_t own_mark;

    if (Presorted != 0 && Answers > 1) begin : g_switched
      logic [$clog2(Answers)-1:0] choice_q;

      always_ff @(posedge clk_i) choice_q <= $bits(choice_q)'(AnswerOf[positions[port]]);

      nb_selector #(Answers, $bits(
          entry_t
      )) u_switch (
          .items_i(answers),
          .index_i(choice_q),
          .item_o (answer)
      );
    end else begin : g_direct
      assign answer = answers[AnswerOf[port]];
    end

    // The decorrelation. Position 0 is the first that gets the whole syndromes, which alone are marked.
    always_comb begin
      own_mark = '0;
      for (int mark = 0; mark < Marks; mark++) own_mark[mark] = positions[port] == port_t'(MarkedPosition[mark]);
    end

    always_ff @(posedge clk_i) begin
      answers_o[port] <= answer;
      if (|(lists[AnswerList[AnswerOf[0]]].marks & own_mark)) answers_o[port].valid <= 1'b0;
    end
  end
endmodule
