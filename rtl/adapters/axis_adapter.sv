// Gives the port contract to a core with plain AXI4-Stream ports, which returns its frames in order.
//
// s_* go to the core's input and m_* come from its output. A core with no input ready gets one frame at a
// time. One with no output ready writes into a buffer that holds all frames in flight.
//
// For each frame, control_* offers one transfer. With HasStatus the core gives one on status_*, before or after
// the frame's bits, and never has to wait with it. The iterations and the flag may come from there or from m_*;
// the other of the two must be 0.
module axis_adapter #(
    parameter int                                  BeatValues    = 2,
    parameter int                                  ValueBits     = 6,
    parameter int                                  Beats         = 8,
    parameter int                                  Frames        = 2,     // the most in flight
    parameter int                                  InValues      = 4,     // a multiple of BeatValues
    parameter int                                  LaneBits      = 8,
    parameter int                                  OutBits       = 8,     // a multiple of BeatValues
    parameter logic [      Beats-1:0]              Taken         = '1,    // the beats that the core takes
    parameter logic [      Beats-1:0]              Given         = '1,    // and gives
    parameter bit                                  SignMagnitude = 1'b0,
    parameter bit                                  MsbFirst      = 1'b0,
    parameter bit                                  HasInReady    = 1'b1,
    parameter bit                                  HasOutReady   = 1'b1,
    parameter bit                                  HasOutLast    = 1'b1,
    parameter bit                                  HasStatus     = 1'b0,
    parameter int                                  InWidth       = 32,    // of the core's data port
    // These are as in axis_framer and axis_deframer.
    parameter int                                  InHeaderWords = 0,
    parameter logic [InHeaderWords:0][InWidth-1:0] InHeader      = '0,
    parameter int                                  Words         = 2,
    parameter int                                  HeaderWords   = 0,
    parameter int                                  TrailerWords  = 0,
    parameter int                                  IterationsAt  = 1,
    parameter int                                  ConvergedAt   = 1
) (
    input logic clk_i,
    input logic rst_i,
    input logic set_up_i, // No frame begins while this is low.

    input  logic                            in_valid_i,
    output logic                            in_ready_o,
    input  logic [BeatValues*ValueBits-1:0] in_values_i,
    input  logic [                     7:0] in_tag_i,

    output logic                  out_valid_o,
    input  logic                  out_ready_i,
    output logic [BeatValues-1:0] out_bits_o,
    output logic                  out_last_o,
    output logic [           7:0] out_tag_o,
    output logic [          15:0] out_iterations_o,
    output logic                  out_converged_o,

    output logic               core_rst_o,
    output logic               s_valid_o,
    input  logic               s_ready_i,
    output logic [InWidth-1:0] s_data_o,
    output logic               s_first_o,
    output logic               s_last_o,
    input  logic               m_valid_i,
    output logic               m_ready_o,
    input  logic [OutBits-1:0] m_data_i,
    input  logic               m_last_i,
    input  logic [       15:0] m_iterations_i,
    input  logic               m_converged_i,

    output logic control_valid_o,
    input logic control_ready_i,
    input logic status_valid_i,
    input logic [15:0] status_iterations_i,
    input logic status_converged_i
);
  localparam int FrameBits = $clog2(Frames);
  localparam int Transfers = HeaderWords + Words + TrailerWords;

  typedef struct packed {
    logic [15:0] iterations;
    logic        converged;
  } ending_t;

  typedef struct packed {
    ending_t            ending;
    logic               last;
    logic [OutBits-1:0] bits;
  } word_t;

  // The contract's reset may last one clock, and AXI cores commonly ask for 16.
  logic [4:0] reset_clocks_q;

  assign core_rst_o = rst_i || !reset_clocks_q[4];

  always_ff @(posedge clk_i) reset_clocks_q <= rst_i ? '0 : reset_clocks_q + 5'(!reset_clocks_q[4]);

  logic is_first, has_room, packer_ready, begins, leaves, packed_valid, packed_ready, packed_last;
  logic [FrameBits:0] frames_in_flight;
  logic [InValues-1:0][ValueBits-1:0] values;
  logic [InValues-1:0][LaneBits-1:0] lanes;

  assign has_room = !is_first || (set_up_i && frames_in_flight < (FrameBits + 1)'(HasInReady ? Frames : 1));
  assign in_ready_o = has_room && packer_ready;
  assign begins = in_valid_i && in_ready_o && is_first;
  assign leaves = out_valid_o && out_ready_i && out_last_o;

  fifo #(
      .Width    (8),
      .DepthBits(FrameBits)
  ) u_tags (
      .clk_i,
      .rst_i,
      .push_i (begins),
      .data_i (in_tag_i),
      .pop_i  (leaves),
      .data_o (out_tag_o),
      .level_o(frames_in_flight)
  );

  axis_packer #(
      .Width(BeatValues * ValueBits),
      .Beats(Beats),
      .Group(InValues / BeatValues),
      .Taken(Taken)
  ) u_packer (
      .clk_i,
      .rst_i      (core_rst_o),
      .in_valid_i (in_valid_i && has_room),
      .in_ready_o (packer_ready),
      .in_data_i  (in_values_i),
      .first_o    (is_first),
      .out_valid_o(packed_valid),
      .out_ready_i(packed_ready),
      .out_data_o (values),
      .out_last_o (packed_last)
  );

  axis_framer #(
      .Width(InWidth),
      .HeaderWords(InHeaderWords),
      .Header(InHeader)
  ) u_framer (
      .clk_i,
      .rst_i(core_rst_o),
      .in_valid_i(packed_valid),
      .in_ready_o(packed_ready),
      .in_data_i(InWidth'(lanes)),
      .in_last_i(packed_last),
      .out_valid_o(s_valid_o),
      .out_ready_i(s_ready_i),
      .out_data_o(s_data_o),
      .out_first_o(s_first_o),
      .out_last_o(s_last_o)
  );

  logic [FrameBits:0] controls_due_q;

  assign control_valid_o = controls_due_q != '0;

  always_ff @(posedge clk_i) begin
    controls_due_q <= controls_due_q + (FrameBits + 1)'(begins) - (FrameBits + 1)'(control_valid_o && control_ready_i);
    if (core_rst_o) controls_due_q <= '0;
  end

  word_t from_core, word;
  logic word_valid, word_ready;

  always_comb begin
    for (int i = 0; i < InValues; i++) begin
      lanes[MsbFirst?InValues-1-i : i] = SignMagnitude ? LaneBits'(values[i]) : LaneBits'(signed'(values[i]));
    end
    from_core = '{ending: '{m_iterations_i, m_converged_i}, last: m_last_i, bits: m_data_i};
    if (MsbFirst) for (int i = 0; i < OutBits; i++) from_core.bits[i] = m_data_i[OutBits-1-i];
  end

  if (HasOutReady) begin : g_direct
    assign word = from_core;
    assign word_valid = m_valid_i && !core_rst_o;
    assign m_ready_o = word_ready;
  end else begin : g_buffered
    stream_buffer #(
        .Width    ($bits(word_t)),
        .DepthBits($clog2(Frames * Transfers))
    ) u_words (
        .clk_i,
        .rst_i      (core_rst_o),
        .in_valid_i (m_valid_i),
        .in_ready_o (m_ready_o),
        .in_data_i  (from_core),
        .out_valid_o(word_valid),
        .out_ready_i(word_ready),
        .out_data_o (word)
    );
  end

  ending_t ending, stream_ending, status;
  logic [OutBits-1:0] bits;
  logic bits_valid, bits_ready, misframed, has_status;

  axis_deframer #(
      .Width(OutBits),
      .HeaderWords(HeaderWords),
      .Words(Words),
      .TrailerWords(TrailerWords),
      .HasLast(HasOutLast),
      .HoldsLast(HasStatus),
      .IterationsAt(IterationsAt),
      .ConvergedAt(ConvergedAt)
  ) u_deframer (
      .clk_i,
      .rst_i,
      .in_valid_i(word_valid),
      .in_ready_o(word_ready),
      .in_data_i(word.bits),
      .in_last_i(word.last),
      .in_iterations_i(word.ending.iterations),
      .in_converged_i(word.ending.converged),
      .out_valid_o(bits_valid),
      .out_ready_i(bits_ready),
      .out_data_o(bits),
      .out_iterations_o(ending.iterations),
      .out_converged_o(ending.converged),
      .out_misframed_o(misframed)
  );

  if (HasStatus) begin : g_status
    logic [FrameBits:0] statuses;

    assign has_status = statuses != '0;

    fifo #(
        .Width($bits(ending_t)),
        .DepthBits(FrameBits)
    ) u_statuses (
        .clk_i,
        .rst_i  (core_rst_o),
        .push_i (status_valid_i),
        .data_i ({status_iterations_i, status_converged_i}),
        .pop_i  (leaves),
        .data_o (status),
        .level_o(statuses)
    );
  end else begin : g_no_status
    assign has_status = 1'b1;
    assign status = '0;
  end

  assign {out_iterations_o, out_converged_o} = stream_ending | status;

  axis_unpacker #(
      .Width      (BeatValues),
      .Beats      (Beats),
      .Group      (OutBits / BeatValues),
      .Given      (Given),
      .EndingWidth($bits(ending_t))
  ) u_unpacker (
      .clk_i,
      .rst_i,
      .in_valid_i    (bits_valid),
      .in_ready_o    (bits_ready),
      .in_data_i     (bits),
      .in_misframed_i(misframed),
      .in_ending_i   (ending),
      .may_end_i     (has_status && (is_first || frames_in_flight > 1)),
      .out_valid_o,
      .out_ready_i,
      .out_data_o    (out_bits_o),
      .out_last_o,
      .out_ending_o  (stream_ending)
  );
endmodule
