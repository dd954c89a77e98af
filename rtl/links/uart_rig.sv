// The rig behind a UART, with 8 data bits, no parity and one stop bit. A board top adds only a clock and a reset.
//
// rx_i may be asynchronous, and rst_i is synchronous. ClockHz must be at least 8 times Baud. busy_o, for a lamp,
// is high while the rig runs and needs nothing from the host.
module uart_rig #(
    parameter int ClockHz = 25_000_000,
    parameter int Baud    = 115_200
) (
    input  logic clk_i,
    input  logic rst_i,
    input  logic rx_i,
    output logic tx_o,
    output logic busy_o
);
  if (rig_build_pkg::StreamWidth != 32) begin : g_bad_stream_width
    $error("StreamWidth is %0d, but must be 32 behind a UART", rig_build_pkg::StreamWidth);
  end

  logic rx_valid, tx_valid, tx_ready;
  logic [7:0] rx_data, tx_data;

  uart_receiver #(
      .ClockHz(ClockHz),
      .Baud   (Baud)
  ) u_receiver (
      .clk_i,
      .rst_i,
      .rx_i,
      .valid_o(rx_valid),
      .data_o (rx_data)
  );

  uart_transmitter #(
      .ClockHz(ClockHz),
      .Baud   (Baud)
  ) u_transmitter (
      .clk_i,
      .rst_i,
      .valid_i(tx_valid),
      .ready_o(tx_ready),
      .data_i (tx_data),
      .tx_o
  );

  logic awvalid, awready, wvalid, wready, bvalid, arvalid, arready, rvalid;
  logic to_rig_valid, to_rig_ready, from_rig_valid, from_rig_ready, attention;
  logic [11:0] address;
  logic [31:0] wdata, rdata, to_rig_data, from_rig_data;

  uart_bridge #(
      .ClockHz(ClockHz)
  ) u_bridge (
      .clk_i,
      .rst_i,
      .rx_valid_i      (rx_valid),
      .rx_data_i       (rx_data),
      .tx_valid_o      (tx_valid),
      .tx_ready_i      (tx_ready),
      .tx_data_o       (tx_data),
      .address_o       (address),
      .awvalid_o       (awvalid),
      .awready_i       (awready),
      .wvalid_o        (wvalid),
      .wready_i        (wready),
      .wdata_o         (wdata),
      .bvalid_i        (bvalid),
      .arvalid_o       (arvalid),
      .arready_i       (arready),
      .rvalid_i        (rvalid),
      .rdata_i         (rdata),
      .to_rig_valid_o  (to_rig_valid),
      .to_rig_ready_i  (to_rig_ready),
      .to_rig_data_o   (to_rig_data),
      .from_rig_valid_i(from_rig_valid),
      .from_rig_ready_o(from_rig_ready),
      .from_rig_data_i (from_rig_data),
      .attention_i     (attention)
  );

  // The rig's responses are always OKAY, and the host knows how long the output is.
  logic [1:0] unused_bresp, unused_rresp;
  logic unused_tlast;

  rig u_rig (
      .clk_i,
      .rst_i,
      .s_axil_awvalid(awvalid),
      .s_axil_awready(awready),
      .s_axil_awaddr (address),
      .s_axil_wvalid (wvalid),
      .s_axil_wready (wready),
      .s_axil_wdata  (wdata),
      .s_axil_wstrb  (4'hF),
      .s_axil_bvalid (bvalid),
      .s_axil_bready (1'b1),
      .s_axil_bresp  (unused_bresp),
      .s_axil_arvalid(arvalid),
      .s_axil_arready(arready),
      .s_axil_araddr (address),
      .s_axil_rvalid (rvalid),
      .s_axil_rready (1'b1),
      .s_axil_rdata  (rdata),
      .s_axil_rresp  (unused_rresp),
      .s_axis_tvalid (to_rig_valid),
      .s_axis_tready (to_rig_ready),
      .s_axis_tdata  (to_rig_data),
      .m_axis_tvalid (from_rig_valid),
      .m_axis_tready (from_rig_ready),
      .m_axis_tdata  (from_rig_data),
      .m_axis_tlast  (unused_tlast),
      .attention_o   (attention)
  );

  always_ff @(posedge clk_i) busy_o <= !attention && !rst_i;
endmodule
