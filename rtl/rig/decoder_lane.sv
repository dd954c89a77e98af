// One copy of the decoder, between frame_registers if it takes whole frames. Its input has the decoder's width.
//
// room_o says, from registers alone, that the lane should be given the next frame. A decoder is never offered
// more than one frame beyond those that it can hold.
module decoder_lane
  import rig_build_pkg::*;
  import rig_pkg::*;
(
    input logic        clk_i,
    input logic        rst_i,
    input logic        cfg_valid_i,
    input logic [23:0] cfg_address_i,
    input logic [31:0] cfg_data_i,

    output logic                                room_o,
    input  logic                                in_valid_i,
    output logic                                in_ready_o,
    input  logic  [DecoderValues*ValueBits-1:0] in_values_i,
    input  logic                                in_last_i,
    input  tag_t                                in_tag_i,
    input  seed_t                               in_seed_i,

    output logic        out_valid_o,
    input  logic        out_ready_i,
    output plane_t      out_bits_o,
    output logic        out_last_o,
    output tag_t        out_tag_o,
    output iterations_t out_iterations_o,
    output logic        out_converged_o
);
  logic [$clog2(FramesInFlight+2)-1:0] frames_q;  // that have entered the decoder whole, and not left it
  logic entered, left;

  always_ff @(posedge clk_i) begin
    if (rst_i) frames_q <= '0;
    else if (entered != left) frames_q <= entered ? frames_q + 1'b1 : frames_q - 1'b1;
  end

  if (!WholeFrames) begin : g_direct
    // At a lone lane the next frame can wait at the door. With several, it would hold up the others.
    assign room_o = int'(frames_q) < FramesInFlight + int'(Lanes == 1);
    assign entered = in_valid_i && in_ready_o && in_last_i;
    assign left = out_valid_o && out_ready_i && out_last_o;

    rig_decoder u_decoder (.*);

  end else begin : g_registered
    logic frame_valid, frame_ready, may_enter, result_valid, result_ready, result_last, result_converged;
    logic [DecoderValues*ValueBits-1:0] frame_values;
    logic [DecoderValues-1:0] result_bits;
    tag_t frame_tag, result_tag;
    seed_t frame_seed;
    iterations_t result_iterations;

    assign room_o = in_ready_o;
    assign may_enter = int'(frames_q) <= FramesInFlight;
    assign entered = frame_valid && frame_ready && may_enter;
    assign left = result_valid && result_ready;

    frame_registers u_registers (
        .*,
        .in_valid_i         (in_valid_i && in_last_i),
        .frame_valid_o      (frame_valid),
        .frame_ready_i      (frame_ready && may_enter),
        .frame_values_o     (frame_values),
        .frame_tag_o        (frame_tag),
        .frame_seed_o       (frame_seed),
        .result_valid_i     (result_valid),
        .result_ready_o     (result_ready),
        .result_bits_i      (result_bits),
        .result_last_i      (result_last),
        .result_tag_i       (result_tag),
        .result_iterations_i(result_iterations),
        .result_converged_i (result_converged)
    );

    rig_decoder u_decoder (
        .*,
        .in_valid_i      (frame_valid && may_enter),
        .in_ready_o      (frame_ready),
        .in_values_i     (frame_values),
        .in_last_i       (1'b1),
        .in_tag_i        (frame_tag),
        .in_seed_i       (frame_seed),
        .out_valid_o     (result_valid),
        .out_ready_i     (result_ready),
        .out_bits_o      (result_bits),
        .out_last_o      (result_last),
        .out_tag_o       (result_tag),
        .out_iterations_o(result_iterations),
        .out_converged_o (result_converged)
    );
  end
endmodule
