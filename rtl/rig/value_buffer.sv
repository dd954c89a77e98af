// Cuts the engines' soft values into beats, and stores them until the decoder wants them.
//
// Valid/ready on both sides. The engines are sized for the decoder's mean rate, while it takes a frame in one
// burst, and may take several quickly after a slow one. So frames of several beats are made far ahead.
module value_buffer
  import rig_build_pkg::*;
  import rig_pkg::*;
#(
    localparam int InBits = Generators * DrawsPerCall * ValueBits
) (
    input  logic                 clk_i,
    input  logic                 rst_i,
    input  beat_t                last_beat_i,
    input  logic                 in_valid_i,
    output logic                 in_ready_o,
    input  logic    [InBits-1:0] in_values_i,
    output logic                 valid_o,
    input  logic                 ready_i,
    output values_t              values_o
);
  beat_t   beat_q;
  values_t beat;
  logic beat_valid, beat_ready, last;

  assign last = beat_q == last_beat_i;

  always_ff @(posedge clk_i) begin
    if (rst_i) beat_q <= '0;
    else if (beat_valid && beat_ready) beat_q <= last ? '0 : beat_q + 1'b1;
  end

  resizer #(
      .InWidth (InBits),
      .OutWidth(BeatBits),
      .OneBeat (MaxBeats == 1)
  ) u_beats (
      .clk_i,
      .rst_i,
      .in_valid_i,
      .in_ready_o,
      .in_data_i  (in_values_i),
      .out_valid_o(beat_valid),
      .out_ready_i(beat_ready),
      .last_i     (last),
      .out_data_o (beat)
  );

  // A decoder that takes whole frames has the next one waiting at its door.
  if (WholeFrames || MaxBeats == 1) begin : g_direct
    assign {valid_o, beat_ready, values_o} = {beat_valid, ready_i, beat};
  end else begin : g_made_ahead
    // A very wide beat would take dozens of block RAMs. Its frames are short, so a few fit into LUTs.
    localparam int DepthBits = BeatBits > 576 && MaxBeats <= 8 ? 5 : AheadBits;

    values_t stored;
    logic stored_valid, stored_ready;

    stream_buffer #(
        .Width    (BeatBits),
        .DepthBits(DepthBits)
    ) u_frames (
        .clk_i,
        .rst_i,
        .in_valid_i (beat_valid),
        .in_ready_o (beat_ready),
        .in_data_i  (beat),
        .out_valid_o(stored_valid),
        .out_ready_i(stored_ready),
        .out_data_o (stored)
    );

    // Block RAM is slow to give its word, so that is registered before the feeder works on it.
    assign stored_ready = !valid_o || ready_i;

    always_ff @(posedge clk_i) begin
      if (stored_ready) valid_o <= stored_valid;
      if (stored_ready && stored_valid) values_o <= stored;
      if (rst_i) valid_o <= 1'b0;
    end
  end
endmodule
