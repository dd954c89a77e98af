// Holds a frame on each side of a decoder that takes its whole frame in one beat, and cuts the result into beats.
//
// So the decoder waits for neither side, and no path leads from it into the rig in one clock. The input is
// refilled a clock after it empties, which costs time only for a frame that takes a single clock to decode.
module frame_registers
  import rig_build_pkg::*;
  import rig_pkg::*;
(
    input logic clk_i,
    input logic rst_i,

    input  logic                                in_valid_i,
    output logic                                in_ready_o,
    input  logic  [DecoderValues*ValueBits-1:0] in_values_i,
    input  tag_t                                in_tag_i,
    input  seed_t                               in_seed_i,

    output logic                                frame_valid_o,
    input  logic                                frame_ready_i,
    output logic  [DecoderValues*ValueBits-1:0] frame_values_o,
    output tag_t                                frame_tag_o,
    output seed_t                               frame_seed_o,

    input  logic                            result_valid_i,
    output logic                            result_ready_o,
    input  logic        [DecoderValues-1:0] result_bits_i,
    input  logic                            result_last_i,
    input  tag_t                            result_tag_i,
    input  iterations_t                     result_iterations_i,
    input  logic                            result_converged_i,

    output logic        out_valid_o,
    input  logic        out_ready_i,
    output plane_t      out_bits_o,
    output logic        out_last_o,
    output tag_t        out_tag_o,
    output iterations_t out_iterations_o,
    output logic        out_converged_o
);
  assign in_ready_o = !frame_valid_o;

  always_ff @(posedge clk_i) begin
    if (in_valid_i && in_ready_o) begin
      frame_values_o <= in_values_i;
      {frame_tag_o, frame_seed_o} <= {in_tag_i, in_seed_i};
    end
    frame_valid_o <= !rst_i && (frame_valid_o ? !frame_ready_i : in_valid_i);
  end

  plane_t [MaxBeats-1:0] bits_q;
  beat_t beat_q;
  logic last_q, final_beat;

  assign final_beat = MaxBeats == 1 || beat_q == beat_t'(MaxBeats - 1);
  assign result_ready_o = !out_valid_o || (out_ready_i && final_beat);
  assign out_bits_o = bits_q[MaxBeats>1?beat_q : '0];
  assign out_last_o = final_beat && last_q;

  // The wide registers load whenever they are free, so that the decoder's late valid reaches only one of them.
  always_ff @(posedge clk_i) begin
    if (result_ready_o) begin
      bits_q <= $bits(bits_q)'(result_bits_i);
      {out_valid_o, last_q, out_tag_o} <= {result_valid_i, result_last_i, result_tag_i};
      {out_iterations_o, out_converged_o} <= {result_iterations_i, result_converged_i};
      beat_q <= '0;
    end else if (out_ready_i) begin
      beat_q <= beat_q + 1'b1;
    end
    if (rst_i) out_valid_o <= 1'b0;
  end
endmodule
