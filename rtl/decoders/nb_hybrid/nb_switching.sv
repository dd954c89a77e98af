// Switching (Harb 2018, 5.1.2): brings each port's data to its position. Latency 1.
//
// It leaves at 0 what the check node does not read at that position.
module nb_switching
  import nb_pkg::*;
(
    input  logic     clk_i,
    input  port_t    port_i        [Ports],
    input  message_t messages_i    [Ports],
    input  symbol_t  coefficients_i[Ports],
    output message_t messages_o    [Ports],
    output symbol_t  coefficients_o[Ports]
);
  for (genvar position = 0; position < Ports; position++) begin : g_position
    always_ff @(posedge clk_i) begin
      messages_o[position] <= messages_i[port_i[position]];
      coefficients_o[position] <= coefficients_i[port_i[position]];
      for (int k = OthersUsed[position] + 1; k < ListLength; k++) messages_o[position].others[k] <= '0;
      if (OthersUsed[position] == 0) {messages_o[position].best, coefficients_o[position]} <= '0;
    end
  end
endmodule
