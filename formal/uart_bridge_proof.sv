// The UART bridge never repeats a side effect, whatever bytes come and whenever.
//
// The proof lets the CRC, both payloads and the rig's output take any value in any clock. That covers the
// real ones, and spares the prover from solving a CRC.
module uart_bridge_proof
  import uart_pkg::*;
(
    input logic        clk_i,
    input logic        reset_i,
    input logic        rx_valid_i,
    input logic [ 7:0] rx_data_i,
    input logic        tx_ready_i,
    input logic        awready_i,
    input logic        wready_i,
    input logic        arready_i,
    input logic        answers_i,
    input logic [31:0] rdata_i,
    input logic        to_rig_ready_i,
    input logic        from_rig_valid_i,
    input logic        attention_i
);
  logic rst_i, awvalid_o, wvalid_o, arvalid_o, bvalid_i, rvalid_i;

  first_reset u_reset (.*);

  uart_bridge #(
      .ClockHz(2000)
  ) u_bridge (
      .*,
      .from_rig_data_i ('0),
      .tx_valid_o      (),
      .tx_data_o       (),
      .address_o       (),
      .wdata_o         (),
      .to_rig_valid_o  (),
      .to_rig_data_o   (),
      .from_rig_ready_o()
  );

  // Each access that the executor starts crosses the bus once. The bus answers only what it has taken.

  logic writing_q, reading_q, address_owed_q, data_owed_q, read_owed_q;

  assign bvalid_i = answers_i && writing_q && !address_owed_q && !data_owed_q;
  assign rvalid_i = answers_i && reading_q && !read_owed_q;

  always_ff @(posedge clk_i) begin
    if (awvalid_o && awready_i) address_owed_q <= 1'b0;
    if (wvalid_o && wready_i) data_owed_q <= 1'b0;
    if (arvalid_o && arready_i) read_owed_q <= 1'b0;
    if (bvalid_i || rvalid_i) {writing_q, reading_q} <= '0;
    if (u_bridge.write) {writing_q, address_owed_q, data_owed_q} <= '1;
    if (u_bridge.read) {reading_q, read_owed_q} <= '1;
    if (rst_i) {writing_q, reading_q, address_owed_q, data_owed_q, read_owed_q} <= '0;

    if (!rst_i) begin
      a_an_access_crosses_once :
      assert ({awvalid_o, wvalid_o, arvalid_o} == {address_owed_q, data_owed_q, read_owed_q});
      a_one_access_at_a_time : assert (!((u_bridge.write || u_bridge.read) && (writing_q || reading_q)));
    end
  end

  // Side effects come only from a hello or from the request with the next number, which starts the work once.

  logic [15:0] last_q;
  logic in_session_q, may_start_q, may_act_q, is_new, acts;

  assign is_new = u_bridge.received && u_bridge.intact && (u_bridge.kind == KindHello
      || (u_bridge.kind == KindRequest && in_session_q && u_bridge.sequence_number == last_q + 1'b1));
  assign acts = u_bridge.write || u_bridge.read || u_bridge.push || u_bridge.pop
      || u_bridge.begin_streams || u_bridge.stop_streams;

  always_ff @(posedge clk_i) begin
    if (u_bridge.execute_q) may_start_q <= 1'b0;
    if (u_bridge.executed) may_act_q <= 1'b0;
    if (is_new) {last_q, in_session_q, may_start_q, may_act_q} <= {u_bridge.sequence_number, 3'b111};
    if (rst_i) {in_session_q, may_start_q, may_act_q} <= '0;

    if (!rst_i) begin
      a_a_request_starts_once : assert (!u_bridge.execute_q || may_start_q);
      a_only_a_new_request_acts : assert (!acts || may_act_q);
      a_no_frame_ends_during_the_work : assert (!(u_bridge.received && may_act_q));
    end
  end

  // Within a request, each word that is sent or written is the payload's next.

  request_word_t address_q;
  logic uses_operand;

  assign uses_operand = u_bridge.push || (u_bridge.write && !u_bridge.u_executor.grouped);

  always_ff @(posedge clk_i) begin
    address_q <= u_bridge.word_address;
    if (!rst_i) a_an_operand_is_used_once : assert (!uses_operand || u_bridge.word_address == address_q + 1'b1);
  end
endmodule
