// Smoothed multi-bit NGDBF in fixed point for the code in flip_code_pkg, one iteration a clock (Sundararajan
// 2014, section V).
//
// It follows port contract 1 with 32 values a beat. A value is a sample in half steps, whose lowest bit is
// dropped. The noise chain fills while its frame comes in, and that overlaps the last frame's way out.
//
// Configuration: 0 the iteration limit; 1 the iteration that ends the smoothing; 2 the first threshold's size;
// from 16 the gaps between adaptation events; from 32 the noise's edges; from 64 the bounds. See ngdbf_nodes.
module ngdbf_decoder
  import flip_code_pkg::*;
  import flip_pkg::*;
#(
    parameter  int Bits       = 4,
    parameter  int Smoothing  = 64,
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
  localparam int Sizes = 2 ** (Bits - 1);
  typedef logic [BeatValues-1:0] beat_t;

  // Configuration

  logic [15:0] limit_q, last_vote_q;
  logic [Bits-2:0] first_size_q;
  logic [7:0] gaps_q[Sizes];
  logic [11:0] edges_q[Sizes-1];
  logic [Bits+1:0] bounds_q[2*MaxColumnDegree+1];

  function automatic logic writes(int address);
    return cfg_valid_i && int'(cfg_address_i[6:0]) == address;
  endfunction

  always_ff @(posedge clk_i) begin
    if (writes(0)) limit_q <= cfg_data_i[15:0];
    if (writes(1)) last_vote_q <= cfg_data_i[15:0];
    if (writes(2)) first_size_q <= cfg_data_i[Bits-2:0];
    for (int i = 0; i < Sizes; i++) if (writes(16 + i)) gaps_q[i] <= cfg_data_i[7:0];
    for (int i = 0; i < Sizes - 1; i++) if (writes(32 + i)) edges_q[i] <= cfg_data_i[11:0];
    for (int i = 0; i <= 2 * MaxColumnDegree; i++) if (writes(64 + i)) bounds_q[i] <= cfg_data_i[Bits+1:0];
  end

  // Control

  logic mid_frame_q, filled_q, decoding_q;
  logic fill, start, finished, iterate, vote, smooth;
  logic [7:0] filled_tag_q;
  logic [$clog2(Beats+1)-1:0] beat_q;

  assign in_ready_o = !filled_q && !decoding_q;
  assign fill = in_valid_i && in_ready_o;
  assign start = filled_q && !out_valid_o;
  assign finished = out_converged_o || out_iterations_o == limit_q;
  assign iterate = decoding_q && !finished;
  assign vote = iterate && 17'(out_iterations_o) + 17'(Smoothing) >= 17'(last_vote_q);
  assign smooth = decoding_q && !out_converged_o && out_iterations_o == last_vote_q;
  assign out_last_o = int'(beat_q) == Beats - 1;

  always_ff @(posedge clk_i) begin
    if (fill) {mid_frame_q, filled_q, filled_tag_q} <= {!in_last_i, in_last_i, in_tag_i};
    if (start) {filled_q, decoding_q, out_tag_o, out_iterations_o} <= {2'b01, filled_tag_q, 16'd0};
    if (iterate) out_iterations_o <= out_iterations_o + 1'b1;
    if (decoding_q && finished) {decoding_q, out_valid_o, beat_q} <= {2'b01, $bits(beat_q)'(0)};
    if (out_valid_o && out_ready_i) {out_valid_o, beat_q} <= {!out_last_o, beat_q + 1'b1};
    if (rst_i) {mid_frame_q, filled_q, decoding_q, out_valid_o} <= '0;
  end

  // The checks, on planes of Z, and the nodes, in groups of a beat

  plane_t word[BlockColumns], syndrome[BlockRows];
  logic [Beats*BeatValues-1:0] all_bits, unsatisfied[MaxColumnDegree];

  always_comb for (int column = 0; column < BlockColumns; column++) word[column] = all_bits[column*Z+:Z];

  flip_checks u_checks (
      .word_i    (word),
      .syndrome_o(syndrome),
      .codeword_o(out_converged_o)
  );

  always_comb begin
    unsatisfied = '{default: '0};
    for (int column = 0; column < BlockColumns; column++) begin
      for (int k = 0; k < MaxColumnDegree; k++) begin
        if (ColumnStart[column] + k < ColumnStart[column+1]) begin
          unsatisfied[k][column*Z+:Z] =
              rotate(syndrome[ColumnEntryRow[ColumnStart[column]+k]], Z - ColumnEntryShift[ColumnStart[column]+k]);
        end
      end
    end
  end

  function automatic logic [BeatValues-1:0][3:0] degrees_of(int group);
    for (int i = 0; i < BeatValues; i++) begin
      automatic int column = (group * BeatValues + i < N ? group * BeatValues + i : N - 1) / Z;
      degrees_of[i] = 4'(ColumnStart[column+1] - ColumnStart[column]);
    end
  endfunction

  // Entry Beats is what comes in.
  beat_t samples[Beats+1][Bits], noise[Beats+1][Bits];

  always_comb begin
    for (int i = 0; i < BeatValues; i++) begin
      for (int b = 0; b < Bits; b++) samples[Beats][b][i] = in_values_i[i*(Bits+1)+1+b] ^ (b == Bits - 1);
    end
  end

  /* verilator lint_off PINCONNECTEMPTY */
  ngdbf_noise #(
      .Bits (Bits),
      .Count(BeatValues)
  ) u_noise (
      .clk_i,
      .restart_i(in_ready_o && !mid_frame_q),
      .state_i  (in_seed_i | 64'd1),
      .fill_i   (fill),
      .step_i   (iterate),
      .edges_i  (edges_q),
      .samples_o(noise[Beats]),
      .state_o  ()
  );
  /* verilator lint_on PINCONNECTEMPTY */

  for (genvar group = 0; group < Beats; group++) begin : g_group
    beat_t own_checks[MaxColumnDegree];

    always_comb for (int k = 0; k < MaxColumnDegree; k++) own_checks[k] = unsatisfied[k][group*BeatValues+:BeatValues];

    ngdbf_nodes #(
        .Count    (BeatValues),
        .Bits     (Bits),
        .Smoothing(Smoothing),
        .MaxDegree(MaxColumnDegree),
        .Degrees  (degrees_of(group))
    ) u_nodes (
        .clk_i,
        .fill_i       (fill),
        .start_i      (start),
        .iterate_i    (iterate),
        .vote_i       (vote),
        .smooth_i     (smooth),
        .first_size_i (first_size_q),
        .gaps_i       (gaps_q),
        .bounds_i     (bounds_q),
        .samples_i    (samples[group+1]),
        .samples_o    (samples[group]),
        .noise_i      (noise[group+1]),
        .noise_o      (noise[group]),
        .unsatisfied_i(own_checks),
        .word_o       (all_bits[group*BeatValues+:BeatValues])
    );
  end

  assign out_bits_o = all_bits[beat_q*BeatValues+:BeatValues];
endmodule
