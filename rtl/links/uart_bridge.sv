// The board's end of the UART protocol (docs/uart.md): bytes on one side, AXI4-Lite and two streams on the other.
//
// It takes one request at a time, and is deaf from its end until the reply has gone. A request is carried out
// only if its CRC is right and it has the next sequence number. One with the last number gets the last reply again.
// The register bus must answer every access; its responses are always taken at once.
module uart_bridge
  import uart_pkg::*;
#(
    parameter int ClockHz = 25_000_000
) (
    input logic clk_i,
    input logic rst_i,

    input  logic       rx_valid_i,
    input  logic [7:0] rx_data_i,
    output logic       tx_valid_o,
    input  logic       tx_ready_i,
    output logic [7:0] tx_data_o,

    output logic [11:0] address_o,
    output logic        awvalid_o,
    input  logic        awready_i,
    output logic        wvalid_o,
    input  logic        wready_i,
    output logic [31:0] wdata_o,
    input  logic        bvalid_i,
    output logic        arvalid_o,
    input  logic        arready_i,
    input  logic        rvalid_i,
    input  logic [31:0] rdata_i,

    output logic        to_rig_valid_o,
    input  logic        to_rig_ready_i,
    output logic [31:0] to_rig_data_o,
    input  logic        from_rig_valid_i,
    output logic        from_rig_ready_o,
    input  logic [31:0] from_rig_data_i,
    input  logic        attention_i
);
  localparam int StreamDepthBits = 9;

  // The session

  logic received, intact, executed, replying;
  logic in_session_q, executing_q, execute_q, refuse_or_replay_q, is_hello, is_next, is_repeat;
  logic [7:0] kind;
  logic [15:0] sequence_number, last_sequence_q;
  kind_e reply_kind_q;

  assign is_hello  = kind == KindHello;
  assign is_next   = in_session_q && sequence_number == last_sequence_q + 1'b1;
  assign is_repeat = in_session_q && sequence_number == last_sequence_q;

  always_ff @(posedge clk_i) begin
    {execute_q, refuse_or_replay_q} <= '0;
    if (executed) executing_q <= 1'b0;
    if (received && !intact) begin
      reply_kind_q <= KindDamaged;
      refuse_or_replay_q <= 1'b1;
    end else if (received && (is_hello || kind == KindRequest)) begin
      if (is_hello || is_next) begin
        reply_kind_q <= is_hello ? KindWelcome : KindReply;
        {in_session_q, executing_q, execute_q} <= '1;
        last_sequence_q <= sequence_number;
      end else begin
        reply_kind_q <= is_repeat ? KindReply : KindNoSession;
        refuse_or_replay_q <= 1'b1;
      end
    end
    if (rst_i) {in_session_q, executing_q, execute_q, refuse_or_replay_q} <= '0;
  end

  // Request, operations and reply

  request_word_t words, word_address;
  reply_byte_t length;
  logic [31:0] word, pop_data;
  logic [7:0] put_data, register;
  logic [StreamDepthBits:0] room;
  logic put, write, read, begin_streams, stop_streams, push, pop_valid, pop, output_full, wake_q;

  uart_deframer u_deframer (
      .clk_i,
      .rst_i,
      .valid_i   (rx_valid_i),
      .data_i    (rx_data_i),
      .busy_i    (executing_q || refuse_or_replay_q || replying),
      .done_o    (received),
      .intact_o  (intact),
      .kind_o    (kind),
      .sequence_o(sequence_number),
      .words_o   (words),
      .address_i (word_address),
      .word_o    (word)
  );

  uart_executor #(
      .ClockHz (ClockHz),
      .RoomBits(StreamDepthBits + 1)
  ) u_executor (
      .clk_i,
      .rst_i,
      .start_i       (execute_q),
      .greet_i       (reply_kind_q == KindWelcome),
      .done_o        (executed),
      .words_i       (words),
      .word_address_o(word_address),
      .word_i        (word),
      .put_o         (put),
      .put_data_o    (put_data),
      .length_o      (length),
      .bus_write_o   (write),
      .bus_read_o    (read),
      .bus_register_o(register),
      .bus_done_i    (bvalid_i || rvalid_i),
      .bus_data_i    (rdata_i),
      .data_o        (wdata_o),
      .begin_o       (begin_streams),
      .stop_o        (stop_streams),
      .push_o        (push),
      .room_i        (room),
      .pop_valid_i   (pop_valid),
      .pop_o         (pop),
      .pop_data_i    (pop_data),
      .wake_i        (wake_q)
  );

  uart_framer u_framer (
      .clk_i,
      .rst_i,
      .write_i        (put),
      .write_address_i(length),
      .write_data_i   (put_data),
      .start_i        (executed || refuse_or_replay_q),
      .kind_i         (reply_kind_q),
      .sequence_i     (sequence_number),
      .length_i       (reply_kind_q == KindWelcome || reply_kind_q == KindReply ? length : '0),
      .busy_o         (replying),
      .valid_o        (tx_valid_o),
      .ready_i        (tx_ready_i),
      .data_o         (tx_data_o)
  );

  // The rig's side

  uart_streams #(
      .DepthBits(StreamDepthBits)
  ) u_streams (
      .clk_i,
      .rst_i,
      .begin_i      (begin_streams),
      .stop_i       (stop_streams),
      .push_i       (push),
      .push_data_i  (wdata_o),
      .room_o       (room),
      .pop_valid_o  (pop_valid),
      .pop_i        (pop),
      .pop_data_o   (pop_data),
      .output_full_o(output_full),
      .*
  );

  assign address_o = {2'b0, register, 2'b0};

  always_ff @(posedge clk_i) begin
    wake_q <= attention_i || output_full;
    awvalid_o <= write || awvalid_o && !awready_i;
    wvalid_o <= write || wvalid_o && !wready_i;
    arvalid_o <= read || arvalid_o && !arready_i;
    if (rst_i) {awvalid_o, wvalid_o, arvalid_o} <= '0;
  end
endmodule
