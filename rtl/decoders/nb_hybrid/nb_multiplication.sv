// GF multiplication at the check node's input (Harb 2018, 5.1.2). Latency 1.
//
// An entry becomes the change that it makes to the check's sum when it replaces the best. So each list begins
// with (0, 0), and the best entries enter only through nb_best_sum. Entries that are not used are 0.
module nb_multiplication
  import nb_pkg::*;
(
    input  logic     clk_i,
    input  message_t messages_i    [Ports],
    input  symbol_t  coefficients_i[Ports],
    output message_t changes_o     [Ports]
);
  always_ff @(posedge clk_i) begin
    for (int position = 0; position < Ports; position++) begin
      changes_o[position] <= '0;
      for (int k = 1; k < ListLength; k++) begin
        if (k <= OthersUsed[position]) begin
          changes_o[position].others[k] <= '{
              llr: messages_i[position].others[k].llr,
              symbol:
              gf_product
              (
                  coefficients_i[position], messages_i[position].others[k].symbol ^ messages_i[position].best
              )
          };
        end
      end
    end
  end
endmodule
