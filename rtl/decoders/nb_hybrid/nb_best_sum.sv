// The check's sum over one symbol from each port, which does not depend on presorting. Latency 2.
module nb_best_sum
  import nb_pkg::*;
(
    input  logic    clk_i,
    input  symbol_t symbols_i     [Ports],
    input  symbol_t coefficients_i[Ports],
    output symbol_t sum_o
);
  symbol_t products_q[Ports], sum;

  always_comb begin
    sum = '0;
    for (int port = 0; port < Ports; port++) sum ^= products_q[port];
  end

  always_ff @(posedge clk_i) begin
    for (int port = 0; port < Ports; port++) products_q[port] <= gf_product(coefficients_i[port], symbols_i[port]);
    sum_o <= sum;
  end
endmodule
