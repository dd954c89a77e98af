// Writes a core's registers over AXI4-Lite, one at a time and in the order of Addresses.
//
// The word for write i comes through the contract's configuration port, at address i. That port cannot wait, so
// the words are kept here until the core is out of reset and takes them. done_o is high while none is left.
module lite_setup #(
    parameter int                      Writes    = 2,
    parameter logic [Writes-1:0][31:0] Addresses = '0
) (
    input  logic        clk_i,
    input  logic        rst_i,
    input  logic        core_rst_i,
    input  logic        cfg_valid_i,
    input  logic [23:0] cfg_address_i,
    input  logic [31:0] cfg_data_i,
    output logic        done_o,

    output logic        awvalid_o,
    input  logic        awready_i,
    output logic [31:0] awaddr_o,
    output logic        wvalid_o,
    input  logic        wready_i,
    output logic [31:0] wdata_o,
    input  logic        bvalid_i,
    output logic        bready_o
);
  logic [Writes-1:0][31:0] words_q;
  logic [Writes-1:0] unwritten_q;
  int next;

  always_comb begin
    next = 0;
    for (int i = Writes - 1; i >= 0; i--) if (unwritten_q[i]) next = i;
  end

  // bready_o is high for the whole of a write, from its address to its response.
  assign done_o = unwritten_q == '0 && !bready_o;

  always_ff @(posedge clk_i) begin
    if (awready_i) awvalid_o <= 1'b0;
    if (wready_i) wvalid_o <= 1'b0;
    if (bvalid_i && (!awvalid_o || awready_i) && (!wvalid_o || wready_i)) bready_o <= 1'b0;
    if (!bready_o && !core_rst_i && unwritten_q != '0) begin
      {awvalid_o, wvalid_o, bready_o} <= '1;
      {awaddr_o, wdata_o} <= {Addresses[next], words_q[next]};
      unwritten_q[next] <= 1'b0;
    end
    for (int i = 0; i < Writes; i++) begin
      if (cfg_valid_i && cfg_address_i == 24'(i)) {words_q[i], unwritten_q[i]} <= {cfg_data_i, 1'b1};
    end
    if (rst_i) {unwritten_q, awvalid_o, wvalid_o, bready_o} <= '0;
  end

`ifdef RIG_ASSERTIONS
  stream_checker #(
      .Width(32)
  ) u_address_rules (
      .*,
      .valid_i(awvalid_o),
      .ready_i(awready_i),
      .data_i (awaddr_o)
  );

  stream_checker #(
      .Width(32)
  ) u_data_rules (
      .*,
      .valid_i(wvalid_o),
      .ready_i(wready_i),
      .data_i (wdata_o)
  );
`endif
endmodule
