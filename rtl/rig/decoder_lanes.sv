// A group's Lanes copies of the decoder behind one port contract, with beats as wide as the rig's.
//
// A frame goes to the lowest lane that has room. The lanes take turns on the output, a whole frame at a time.
module decoder_lanes
  import rig_build_pkg::*;
  import rig_pkg::*;
(
    input logic         clk_i,
    input logic         rst_i,
    input table_write_t table_write_i,

    input  logic    in_valid_i,
    output logic    in_ready_o,
    input  values_t in_values_i,
    input  logic    in_last_i,
    input  tag_t    in_tag_i,
    input  seed_t   in_seed_i,

    output logic        out_valid_o,
    input  logic        out_ready_i,
    output plane_t      out_bits_o,
    output logic        out_last_o,
    output tag_t        out_tag_o,
    output iterations_t out_iterations_o,
    output logic        out_converged_o
);
  typedef logic [(Lanes > 1 ? $clog2(Lanes) : 1)-1:0] lane_t;

  // A decoder that takes whole frames gets one with its last beat. The earlier beats are gathered here.

  logic [DecoderValues*ValueBits-1:0] lane_values;
  logic gathering;

  if (WholeFrames && MaxBeats > 1) begin : g_gathered
    values_t [MaxBeats-2:0] earlier_q;

    assign gathering   = !in_last_i;
    assign lane_values = $bits(lane_values)'({in_values_i, earlier_q});

    always_ff @(posedge clk_i) begin
      if (in_valid_i && gathering) earlier_q <= $bits(earlier_q)'({in_values_i, earlier_q} >> BeatBits);
    end
  end else begin : g_as_given
    assign gathering   = 1'b0;
    assign lane_values = in_values_i;
  end

  // Once a frame has been offered to a lane, it stays with it.

  logic [Lanes-1:0] room, ready;
  logic placed_q, offered;
  lane_t in_lane, in_lane_q;

  always_comb begin
    in_lane = '0;
    for (int lane = Lanes - 1; lane >= 0; lane--) if (room[lane]) in_lane = lane_t'(lane);
    if (placed_q) in_lane = in_lane_q;
  end

  assign offered = in_valid_i && !gathering && (placed_q || room != '0);
  assign in_ready_o = gathering || (offered && ready[in_lane]);

  always_ff @(posedge clk_i) begin
    if (offered) {placed_q, in_lane_q} <= {!(in_ready_o && in_last_i), in_lane};
    if (rst_i || WholeFrames) placed_q <= 1'b0;
  end

  logic [Lanes-1:0] valid, last, converged;
  plane_t bits[Lanes];
  tag_t tags[Lanes];
  iterations_t iterations[Lanes];
  lane_t out_lane;

  for (genvar lane = 0; lane < Lanes; lane++) begin : g_lane
    decoder_lane u_lane (
        .clk_i,
        .rst_i,
        .cfg_valid_i     (writes_to(table_write_i, TargetDecoder)),
        .cfg_address_i   (table_write_i.address),
        .cfg_data_i      (table_write_i.data),
        .room_o          (room[lane]),
        .in_valid_i      (offered && in_lane == lane),
        .in_ready_o      (ready[lane]),
        .in_values_i     (lane_values),
        .in_last_i,
        .in_tag_i,
        .in_seed_i,
        .out_valid_o     (valid[lane]),
        .out_ready_i     (out_ready_i && out_lane == lane),
        .out_bits_o      (bits[lane]),
        .out_last_o      (last[lane]),
        .out_tag_o       (tags[lane]),
        .out_iterations_o(iterations[lane]),
        .out_converged_o (converged[lane])
    );
  end

  assign out_valid_o = valid[out_lane];
  assign out_bits_o = bits[out_lane];
  assign out_last_o = last[out_lane];
  assign out_tag_o = tags[out_lane];
  assign out_iterations_o = iterations[out_lane];
  assign out_converged_o = converged[out_lane];

  if (Lanes == 1) begin : g_single
    assign out_lane = '0;
  end else begin : g_turns
    logic mid_frame_q, lane_is_free;

    assign lane_is_free = out_valid_o ? out_ready_i && out_last_o : !mid_frame_q;

    always_ff @(posedge clk_i) begin
      if (out_valid_o && out_ready_i) mid_frame_q <= !out_last_o;
      if (lane_is_free) begin
        // The next lane with a frame to give, going round from this one.
        for (int lane = Lanes - 1; lane >= 0; lane--) if (valid[lane]) out_lane <= lane_t'(lane);
        for (int lane = Lanes - 1; lane > 0; lane--) begin
          if (valid[lane] && lane_t'(lane) > out_lane) out_lane <= lane_t'(lane);
        end
      end
      if (rst_i) begin
        mid_frame_q <= 1'b0;
        out_lane <= '0;
      end
    end
  end
endmodule
