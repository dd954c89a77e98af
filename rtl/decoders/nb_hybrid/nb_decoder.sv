// The parallel CN-VN decoder for the GF(64) code in nb_code_pkg (Harb 2018, chapter 5): one check a clock.
//
// It follows port contract 1 with five-bit values, eight symbols to a beat. Two frames are interleaved, so they
// can come back out of order. Configuration: 0 the iteration limit.
module nb_decoder
  import nb_code_pkg::*;
  import nb_pkg::*;
  import nb_schedule_pkg::*;
(
    input logic clk_i,
    input logic rst_i,

    // The contract's ports are wider than this decoder needs.
    /* verilator lint_off UNUSEDSIGNAL */
    input logic        cfg_valid_i,
    input logic [23:0] cfg_address_i,
    input logic [31:0] cfg_data_i,
    /* verilator lint_on UNUSEDSIGNAL */

    input  logic                            in_valid_i,
    output logic                            in_ready_o,
    input  logic [BeatValues*ValueBits-1:0] in_values_i,
    input  logic                            in_last_i,
    input  logic [                     7:0] in_tag_i,

    output logic                  out_valid_o,
    input  logic                  out_ready_i,
    output logic [BeatValues-1:0] out_bits_o,
    output logic                  out_last_o,
    output logic [           7:0] out_tag_o,
    output logic [          15:0] out_iterations_o,
    output logic                  out_converged_o
);
  logic [15:0] limit_q;

  always_ff @(posedge clk_i) if (cfg_valid_i) limit_q <= cfg_data_i[15:0];

  // A turn is issued, is written back when it leaves the CN-VN unit, and is done after the parity test.
  turn_t turn, written, done;
  logic turn_valid, written_valid, done_valid;

  delay_line #(
      .Width($bits(turn_t)),
      .Depth(ReadLatency + CnVnLatency)
  ) u_written (
      .clk_i,
      .rst_i,
      .enable_i(1'b1),
      .valid_i (turn_valid),
      .data_i  (turn),
      .valid_o (written_valid),
      .data_o  (written)
  );

  delay_line #(
      .Width($bits(turn_t)),
      .Depth(2)
  ) u_done (
      .clk_i,
      .rst_i,
      .enable_i(1'b1),
      .valid_i (written_valid),
      .data_i  (written),
      .valid_o (done_valid),
      .data_o  (done)
  );

  // Input, memories and the CN-VN unit

  logic frame_waits, frame_taken, first_iteration, load;
  logic [7:0] waiting_tag;
  channel_t loaded[Ports], channels[Ports];
  message_t messages[Ports], channel_lists[Ports], updated[Ports];
  symbol_t coefficients[Ports], received[Ports], late_received[Ports], changes[Ports];

  nb_input_buffer u_input (
      .*,
      .full_o    (frame_waits),
      .tag_o     (waiting_tag),
      .release_i (frame_taken),
      .row_i     (turn.row),
      .channels_o(loaded)
  );

  for (genvar port = 0; port < Ports; port++) begin : g_port
    nb_port_memory #(
        .Port(port)
    ) u_memory (
        .clk_i,
        .turn_i           (turn),
        .first_iteration_i(first_iteration),
        .load_i           (load),
        .loaded_i         (loaded[port]),
        .message_o        (messages[port]),
        .channel_o        (channels[port]),
        .channel_list_o   (channel_lists[port]),
        .coefficient_o    (coefficients[port]),
        .write_i          (written_valid),
        .written_turn_i   (written),
        .written_i        (updated[port])
    );

    assign received[port] = channels[port].received;
  end

  nb_cn_vn u_cn_vn (
      .clk_i,
      .messages_i     (messages),
      .channels_i     (channels),
      .channel_lists_i(channel_lists),
      .coefficients_i (coefficients),
      .messages_o     (updated),
      .changes_o      (changes)
  );

  nb_delay #(Ports, SymbolBits, CnVnLatency) u_received (
      .clk_i,
      .words_i(received),
      .words_o(late_received)
  );

  // Decisions. Only the first layer makes them, and with a limit of 0 the received word stands.

  word_t   word_q;
  symbol_t decisions[Ports];
  logic deciding, changes_any, changed_q, codeword;

  assign deciding = written_valid && !written.layer;

  always_comb begin
    changes_any = 1'b0;
    for (int port = 0; port < Ports; port++) begin
      decisions[port] = late_received[port] ^ (limit_q == '0 ? '0 : changes[port]);
      changes_any |= changes[port] != '0;
    end
  end

  always_ff @(posedge clk_i) if (deciding) changed_q <= changes_any || (changed_q && written.row != '0);

  for (genvar entry = 0; entry < Symbols; entry++) begin : g_symbol
    always_ff @(posedge clk_i) begin
      if (deciding && written.row == row_t'(entry / Ports)) word_q[Column[entry]] <= decisions[entry%Ports];
    end
  end

  nb_parity_test u_parity_test (
      .clk_i,
      .word_i(word_q),
      .codeword_o(codeword)
  );

  // Control and output

  logic finish;
  logic [1:0] result_waits;
  logic [7:0] tag;
  logic [15:0] iterations;

  nb_control u_control (
      .clk_i,
      .rst_i,
      .limit_i          (limit_q),
      .frame_waits_i    (frame_waits),
      .tag_i            (waiting_tag),
      .frame_taken_o    (frame_taken),
      .turn_valid_o     (turn_valid),
      .turn_o           (turn),
      .first_iteration_o(first_iteration),
      .load_o           (load),
      .done_valid_i     (done_valid),
      .done_i           (done),
      .codeword_i       (codeword),
      .changed_i        (changed_q),
      .result_waits_i   (result_waits),
      .finish_o         (finish),
      .tag_o            (tag),
      .iterations_o     (iterations)
  );

  nb_output_buffer u_output (
      .*,
      .store_i     (finish),
      .slot_i      (done.slot),
      .word_i      (word_q),
      .tag_i       (tag),
      .iterations_i(iterations),
      .converged_i (codeword),
      .full_o      (result_waits)
  );
endmodule
