// The normalisation of NR (Harb 2018, 5.1.2): makes a sorted list's first LLR 0. Latency 1.
module nb_normalisation
  import nb_pkg::*;
(
    input  logic     clk_i,
    input  couple_t  list_i   [ListLength],
    output message_t message_o
);
  always_ff @(posedge clk_i) begin
    message_o.best <= list_i[0].symbol;
    for (int k = 1; k < ListLength; k++) begin
      message_o.others[k] <= '{llr: list_i[k].llr - list_i[0].llr, symbol: list_i[k].symbol};
    end
  end
endmodule
