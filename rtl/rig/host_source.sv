// Turns the input stream into beats. A frame is its index and seed, and then its beats; the pair and each
// beat are padded to whole stream words.
//
// last_i tells it that the beat on offer is its frame's last. The stream's own TLAST is not used, since a DMA
// raises it at the end of a transfer and not of a frame.
//
// With CountsAtSource, channel_errors_o gives the wrong bits of each word for one clock, five clocks after it.
module host_source
  import rig_build_pkg::*;
  import rig_pkg::*;
(
    input  logic                           clk_i,
    input  logic                           rst_i,
    /* verilator lint_off UNUSEDSIGNAL */
    input  table_write_t                   table_write_i,    // Only the count needs it.
    /* verilator lint_on UNUSEDSIGNAL */
    input  logic                           stream_valid_i,
    output logic                           stream_ready_o,
    input  logic         [StreamWidth-1:0] stream_data_i,
    output logic                           valid_o,
    input  logic                           ready_i,
    input  logic                           last_i,
    output values_t                        values_o,
    output index_t                         index_o,
    output seed_t                          seed_o,
    output weight_t                        channel_errors_o
);
  logic header_ready, header_valid, beat_ready;

  // The header stays until the last beat leaves, so it is ready exactly when the next word is a header's.
  deserialiser #(
      .InWidth (StreamWidth),
      .OutWidth($bits(seed_t) + $bits(index_t))
  ) u_header (
      .clk_i,
      .rst_i,
      .in_valid_i (stream_valid_i),
      .in_ready_o (header_ready),
      .in_data_i  (stream_data_i),
      .out_valid_o(header_valid),
      .out_ready_i(valid_o && ready_i && last_i),
      .out_data_o ({seed_o, index_o})
  );

  deserialiser #(
      .InWidth (StreamWidth),
      .OutWidth(BeatBits)
  ) u_beat (
      .clk_i,
      .rst_i,
      .in_valid_i (stream_valid_i && !header_ready),
      .in_ready_o (beat_ready),
      .in_data_i  (stream_data_i),
      .out_valid_o(valid_o),
      .out_ready_i(ready_i),
      .out_data_o (values_o)
  );

  assign stream_ready_o = !header_valid || beat_ready;

  if (CountsAtSource) begin : g_counted
    stream_errors u_errors (
        .clk_i,
        .rst_i,
        .table_write_i,
        .valid_i (stream_valid_i && !header_ready && beat_ready),
        .word_i  (stream_data_i),
        .entry_i (entry_t'(index_o)),
        .errors_o(channel_errors_o)
    );
  end else begin : g_not_counted
    assign channel_errors_o = '0;
  end
endmodule
