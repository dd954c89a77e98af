// The parity test block PTB (Harb 2018, 5.3): all checks at once, with constant coefficients. Latency 1.
module nb_parity_test
  import nb_code_pkg::*;
  import nb_pkg::*;
  import nb_schedule_pkg::*;
(
    input  logic  clk_i,
    input  word_t word_i,
    output logic  codeword_o
);
  logic [2*Rows-1:0] satisfied;

  for (genvar check = 0; check < 2 * Rows; check++) begin : g_check
    symbol_t sum;

    always_comb begin
      sum = '0;
      for (int port = 0; port < Ports; port++) begin
        sum ^= gf_product(symbol_t'(Coefficient[check*Ports+port]), word_i[Column[check*Ports+port]]);
      end
    end

    assign satisfied[check] = sum == '0;
  end

  always_ff @(posedge clk_i) codeword_o <= &satisfied;
endmodule
