// Presorting (Harb 2018, 5.1.2): orders the ports by the LLR of their second entry, the lowest last. Latency 2.
//
// Of equal ports, the lowest goes last.
module nb_presorting
  import nb_pkg::*;
(
    input  logic  clk_i,
    input  llr_t  llrs_i    [Ports],
    output port_t port_o    [Ports],  // by position
    output port_t position_o[Ports]   // by port
);
  logic [Ports-1:0] ahead[Ports];  // the ports that go before this one
  port_t position_q[Ports], ports[Ports];

  function automatic port_t how_many(logic [Ports-1:0] chosen);
    how_many = '0;
    for (int port = 0; port < Ports; port++) how_many += port_t'(chosen[port]);
  endfunction

  always_comb begin
    ahead = '{default: '0};
    for (int low = 0; low < Ports; low++) begin
      for (int high = low + 1; high < Ports; high++) begin
        ahead[high][low] = llrs_i[high] < llrs_i[low];
        ahead[low][high] = !ahead[high][low];
      end
    end
  end

  always_comb begin
    for (int position = 0; position < Ports; position++) begin
      ports[position] = '0;
      for (int port = 0; port < Ports; port++) begin
        if (position_q[port] == port_t'(position)) ports[position] |= port_t'(port);
      end
    end
  end

  always_ff @(posedge clk_i) begin
    for (int port = 0; port < Ports; port++) position_q[port] <= how_many(ahead[port]);
    port_o <= ports;
    position_o <= position_q;
  end
endmodule
