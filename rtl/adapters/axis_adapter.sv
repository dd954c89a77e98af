// Gives the port contract to a core with plain AXI4-Stream ports, which returns its frames in order.
//
// s_* go to the core's input and m_* come from its output. A core with no input ready gets one frame at a
// time. One with no output ready writes into a buffer that holds all frames in flight.
module axis_adapter #(
    parameter int               BeatValues    = 2,
    parameter int               ValueBits     = 6,
    parameter int               Beats         = 8,
    parameter int               Frames        = 2,     // the most in flight
    parameter int               InValues      = 4,     // a multiple of BeatValues
    parameter int               LaneBits      = 8,
    parameter int               OutBits       = 8,     // a multiple of BeatValues
    parameter logic [Beats-1:0] Taken         = '1,    // the beats that the core takes
    parameter logic [Beats-1:0] Given         = '1,    // and gives
    parameter bit               SignMagnitude = 1'b0,
    parameter bit               MsbFirst      = 1'b0,
    parameter bit               HasInReady    = 1'b1,
    parameter bit               HasOutReady   = 1'b1,
    parameter bit               HasOutLast    = 1'b1
) (
    input logic clk_i,
    input logic rst_i,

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

    output logic                              core_rst_o,
    output logic                              s_valid_o,
    input  logic                              s_ready_i,
    output logic [InValues-1:0][LaneBits-1:0] s_data_o,
    output logic                              s_last_o,
    input  logic                              m_valid_i,
    output logic                              m_ready_o,
    input  logic [ OutBits-1:0]               m_data_i,
    input  logic                              m_last_i,
    input  logic [        15:0]               m_iterations_i,
    input  logic                              m_converged_i
);
  localparam int FrameBits = $clog2(Frames);
  localparam int OutWords = (Beats * BeatValues + OutBits - 1) / OutBits;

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

  logic is_first, has_room, packer_ready;
  logic [FrameBits:0] frames_in_flight;
  logic [InValues-1:0][ValueBits-1:0] values;

  assign has_room   = !is_first || frames_in_flight < (FrameBits + 1)'(HasInReady ? Frames : 1);
  assign in_ready_o = has_room && packer_ready;

  fifo #(
      .Width    (8),
      .DepthBits(FrameBits)
  ) u_tags (
      .clk_i,
      .rst_i,
      .push_i (in_valid_i && in_ready_o && is_first),
      .data_i (in_tag_i),
      .pop_i  (out_valid_o && out_ready_i && out_last_o),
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
      .out_valid_o(s_valid_o),
      .out_ready_i(s_ready_i),
      .out_data_o (values),
      .out_last_o (s_last_o)
  );

  word_t from_core, word;
  logic word_valid, word_ready;

  always_comb begin
    for (int i = 0; i < InValues; i++) begin
      s_data_o[MsbFirst?InValues-1-i : i] = SignMagnitude ? LaneBits'(values[i]) : LaneBits'(signed'(values[i]));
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
        .DepthBits($clog2(Frames * OutWords))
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

  axis_unpacker #(
      .Width      (BeatValues),
      .Beats      (Beats),
      .Group      (OutBits / BeatValues),
      .Given      (Given),
      .HasLast    (HasOutLast),
      .EndingWidth($bits(ending_t))
  ) u_unpacker (
      .clk_i,
      .rst_i,
      .in_valid_i   (word_valid),
      .in_ready_o   (word_ready),
      .in_data_i    (word.bits),
      .in_last_i    (word.last),
      .in_ending_i  (word.ending),
      .all_entered_i(is_first || frames_in_flight > 1),
      .out_valid_o,
      .out_ready_i,
      .out_data_o   (out_bits_o),
      .out_last_o,
      .out_ending_o ({out_iterations_o, out_converged_o})
  );
endmodule
