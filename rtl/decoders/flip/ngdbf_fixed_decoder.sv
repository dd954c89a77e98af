// NGDBF as in ngdbf_decoder and with the same decisions, but with the constants of ngdbf_constants_pkg built in.
//
// It follows port contract 1 with 32 values a beat, and holds three frames: one comes in, one is decoded and one
// goes out. So the noise has two sources. One fills a chain beside the frame that comes in, and hands its state to
// the other, which adds a sample in each iteration.
//
// Configuration: 0 the iteration limit; 1 the iteration that ends the smoothing; from 32 the noise's edges.
module ngdbf_fixed_decoder
  import flip_code_pkg::*;
  import flip_pkg::*;
  import ngdbf_constants_pkg::*;
#(
    localparam int BeatValues = 32
) (
    input logic clk_i,
    input logic rst_i,

    // The contract's ports are wider than this decoder needs.
    /* verilator lint_off UNUSEDSIGNAL */
    input logic        cfg_valid_i,
    input logic [23:0] cfg_address_i,
    input logic [31:0] cfg_data_i,

    input  logic                           in_valid_i,
    output logic                           in_ready_o,
    input  logic [BeatValues*(Bits+1)-1:0] in_values_i,
    /* verilator lint_on UNUSEDSIGNAL */
    input  logic                           in_last_i,
    input  logic [                    7:0] in_tag_i,
    input  logic [                   63:0] in_seed_i,

    output logic                  out_valid_o,
    input  logic                  out_ready_i,
    output logic [BeatValues-1:0] out_bits_o,
    output logic                  out_last_o,
    output logic [           7:0] out_tag_o,
    output logic [          15:0] out_iterations_o,
    output logic                  out_converged_o
);
  localparam int Beats = (N + BeatValues - 1) / BeatValues;
  localparam int Padded = Beats * BeatValues;
  localparam int Edges = 2 ** (Bits - 1) - 1;

  typedef logic [Bits-1:0] value_t;

  // Configuration

  logic [15:0] limit_q, last_vote_q;
  logic [11:0] edges_q[Edges];

  function automatic logic writes(int address);
    return cfg_valid_i && int'(cfg_address_i[6:0]) == address;
  endfunction

  always_ff @(posedge clk_i) begin
    if (writes(0)) limit_q <= cfg_data_i[15:0];
    if (writes(1)) last_vote_q <= cfg_data_i[15:0];
    for (int i = 0; i < Edges; i++) if (writes(32 + i)) edges_q[i] <= cfg_data_i[11:0];
  end

  // Control

  logic mid_frame_q, filled_q, decoding_q, smoothed_q;
  logic codeword, fill, start, finished, iterate, vote, smooth, leave, out_is_free;
  logic [7:0] filled_tag_q, tag_q;
  logic [15:0] iterations_q;
  logic [(Beats > 1 ? $clog2(Beats) : 1)-1:0] beat_q;

  assign in_ready_o = !filled_q;
  assign fill = in_valid_i && in_ready_o;
  assign start = filled_q && !decoding_q;
  assign finished = codeword || iterations_q == limit_q;
  assign iterate = decoding_q && !finished;
  assign vote = Smoothing > 0 && iterate && 17'(iterations_q) + 17'(Smoothing) >= 17'(last_vote_q);
  assign smooth = Smoothing > 0 && decoding_q && !codeword && iterations_q == last_vote_q && !smoothed_q;
  assign out_last_o = int'(beat_q) == Beats - 1;
  assign out_is_free = !out_valid_o || (out_ready_i && out_last_o);
  assign leave = decoding_q && finished && !smooth && out_is_free;

  always_ff @(posedge clk_i) begin
    if (fill) {mid_frame_q, filled_q, filled_tag_q} <= {!in_last_i, in_last_i, in_tag_i};
    if (start) {filled_q, decoding_q, smoothed_q, tag_q, iterations_q} <= {3'b010, filled_tag_q, 16'd0};
    if (iterate) iterations_q <= iterations_q + 1'b1;
    if (smooth) smoothed_q <= 1'b1;
    if (leave) decoding_q <= 1'b0;
    if (out_is_free) {out_valid_o, beat_q} <= {leave, $bits(beat_q)'(0)};
    else if (out_ready_i) beat_q <= beat_q + 1'b1;
    if (rst_i) {mid_frame_q, filled_q, decoding_q, out_valid_o} <= '0;
  end

  // The frame that comes in

  logic [BeatValues-1:0] filling_planes[Bits];
  logic [0:0] stepping_planes[Bits];
  logic [63:0] filled_state, first_state_q;
  value_t [BeatValues-1:0] beat_samples, beat_noise;
  /* verilator lint_off UNUSEDSIGNAL */
  value_t [Padded-1:0] samples_q;  // The last beat may end in padding.
  /* verilator lint_on UNUSEDSIGNAL */
  value_t [Padded-1:0] first_noise_q;
  value_t noise[Padded+1];

  ngdbf_noise #(
      .Bits (Bits),
      .Count(BeatValues)
  ) u_filling (
      .clk_i,
      .restart_i(!mid_frame_q),
      .state_i  (in_seed_i | 64'd1),
      .fill_i   (fill),
      .step_i   (1'b0),
      .edges_i  (edges_q),
      .samples_o(filling_planes),
      .state_o  (filled_state)
  );

  /* verilator lint_off PINCONNECTEMPTY */
  ngdbf_noise #(
      .Bits (Bits),
      .Count(1)
  ) u_stepping (
      .clk_i,
      .restart_i(iterations_q == '0),
      .state_i  (first_state_q),
      .fill_i   (1'b0),
      .step_i   (iterate),
      .edges_i  (edges_q),
      .samples_o(stepping_planes),
      .state_o  ()
  );
  /* verilator lint_on PINCONNECTEMPTY */

  // A value is a sample in half steps, whose lowest bit is dropped.
  always_comb begin
    for (int i = 0; i < BeatValues; i++) begin
      beat_samples[i] = in_values_i[i*(Bits+1)+1+:Bits] ^ value_t'(2 ** (Bits - 1));
      for (int b = 0; b < Bits; b++) beat_noise[i][b] = filling_planes[b][i];
    end
  end

  for (genvar b = 0; b < Bits; b++) begin : g_new_noise
    assign noise[Padded][b] = stepping_planes[b];
  end

  always_ff @(posedge clk_i) begin
    if (fill) begin
      samples_q <= $bits(samples_q)'({beat_samples, samples_q} >> $bits(beat_samples));
      first_noise_q <= $bits(first_noise_q)'({beat_noise, first_noise_q} >> $bits(beat_noise));
    end
    if (start) first_state_q <= filled_state;
  end

  // The frame that is decoded

  logic [N-1:0] bits;
  plane_t word[BlockColumns], syndrome[BlockRows];

  always_comb for (int column = 0; column < BlockColumns; column++) word[column] = bits[column*Z+:Z];

  flip_checks u_checks (
      .word_i    (word),
      .syndrome_o(syndrome),
      .codeword_o(codeword)
  );

  for (genvar column = 0; column < BlockColumns; column++) begin : g_column
    localparam int First = ColumnStart[column];
    localparam int Degree = ColumnStart[column+1] - First;

    for (genvar place = 0; place < Z; place++) begin : g_node
      localparam int Bit = column * Z + place;

      logic [(Degree > 0 ? Degree : 1)-1:0] unsatisfied;

      always_comb begin
        unsatisfied = '0;
        for (int k = 0; k < Degree; k++) begin
          unsatisfied[k] = syndrome[ColumnEntryRow[First+k]][(place+Z-ColumnEntryShift[First+k])%Z];
        end
      end

      ngdbf_fixed_node #(
          .Degree(Degree)
      ) u_node (
          .clk_i,
          .start_i      (start),
          .iterate_i    (iterate),
          .vote_i       (vote),
          .smooth_i     (smooth),
          .sample_i     (samples_q[Bit]),
          .first_noise_i(first_noise_q[Bit]),
          .next_noise_i (noise[Bit+1]),
          .noise_o      (noise[Bit]),
          .unsatisfied_i(unsatisfied),
          .bit_o        (bits[Bit])
      );
    end
  end

  // The last beat's padding holds the noise that is next to reach the nodes.
  for (genvar place = N; place < Padded; place++) begin : g_padding
    always_ff @(posedge clk_i) if (start || iterate) noise[place] <= start ? first_noise_q[place] : noise[place+1];
  end

  // The frame that goes out. These registers load whenever they are free, which keeps the checks from their enables.

  logic [N-1:0] decided_q;

  always_ff @(posedge clk_i) begin
    if (out_is_free) {decided_q, out_tag_o, out_iterations_o, out_converged_o} <= {bits, tag_q, iterations_q, codeword};
  end

  word_selector #(
      .Width(BeatValues),
      .Words(Beats)
  ) u_beat (
      .words_i (Padded'(decided_q)),
      .number_i(beat_q),
      .word_o  (out_bits_o)
  );
endmodule
