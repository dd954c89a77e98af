// A slicer in all that a core may be dressed in. Each part changes its result, so none can be left unconnected.
//
// It has a second clock, arrays as ports, start-of-packet, an inverted ready, a word before the LLRs, two words
// before its bits and one after, registers behind AXI4-Lite, a control stream and a status stream.
module dressed #(
    parameter int Words = 32,
    parameter int Headers = 2
) (
    input logic aclk, core_clk, aresetn,
    input logic in_valid, in_sop, in_eop,
    output logic in_busy,
    input logic signed [3:0] in_llrs[4:1],
    output logic m_axis_tvalid, m_axis_tlast,
    input logic m_axis_tready,
    output logic m_axis_tdata[4],
    input logic s_axi_awvalid, s_axi_wvalid, s_axi_bready, s_axi_arvalid,
    input logic [7:0] s_axi_awaddr,
    input logic [31:0] s_axi_wdata,
    input logic [3:0] s_axi_wstrb,
    output logic s_axi_awready, s_axi_wready, s_axi_bvalid,
    input logic s_axis_ctrl_tvalid,
    input logic [39:0] s_axis_ctrl_tdata,
    output logic s_axis_ctrl_tready,
    output logic m_axis_status_tvalid,
    input logic m_axis_status_tready,
    output logic [15:0] m_axis_status_tdata
);
  enum logic [1:0] {Control, Loading, Sending, Status} state;
  logic [3:0] words[Words], word, negatives;
  logic [7:0] address, limit;
  logic has_address, enabled, is_whole;
  int place;

  // It takes the address first and the data later, and the limit only while it is not enabled.
  assign s_axi_awready = !has_address && !s_axi_bvalid;
  assign s_axi_wready = has_address;

  always_ff @(posedge aclk) begin
    if (s_axi_bready) s_axi_bvalid <= 0;
    if (s_axi_awvalid && s_axi_awready) {has_address, address} <= {1'b1, s_axi_awaddr};
    if (s_axi_wvalid && s_axi_wready) begin
      {has_address, s_axi_bvalid} <= 2'b01;
      if (address == 0 && &s_axi_wstrb) enabled <= s_axi_wdata[0];
      if (address == 16 && !enabled) limit <= s_axi_wdata[7:0];
    end
    if (!aresetn) {has_address, s_axi_bvalid, enabled, limit} <= {3'b001, 8'd99};
  end

  assign s_axis_ctrl_tready = state == Control;
  assign in_busy = state != Loading;
  assign m_axis_tvalid = state == Sending;
  assign m_axis_tlast = place == Headers + Words;
  assign word = place < Headers ? {3'b101, place == 1 && negatives[0]} : m_axis_tlast ? negatives : words[place-Headers];
  for (genvar i = 0; i < 4; i++) assign m_axis_tdata[i] = word[i] ^ !(is_whole && enabled);
  assign m_axis_status_tvalid = state == Status;
  assign m_axis_status_tdata = {limit + 8'(negatives), 8'hA5};

  always_ff @(posedge core_clk) begin
    case (state)
      Control: if (s_axis_ctrl_tvalid) {state, is_whole} <= {Loading, s_axis_ctrl_tdata == (40'd4 * Words << 30)};
      Loading:
      if (in_valid) begin
        place <= in_sop || in_eop ? 0 : place + 1;
        if (in_sop && (in_llrs[1] != 3 || in_llrs[4] != -1)) is_whole <= 0;
        for (int i = 0; i < 4; i++) if (!in_sop) words[place][i] <= in_llrs[i+1] < 0;
        negatives <= in_sop ? 0 : negatives + 4'(in_llrs[1] < 0);
        if (in_eop) state <= Sending;
      end
      Sending:
      if (m_axis_tready) begin
        place <= place + 1;
        if (m_axis_tlast) state <= Status;
      end
      Status: if (m_axis_status_tready) state <= Control;
    endcase
    if (!aresetn) state <= Control;
  end
endmodule
