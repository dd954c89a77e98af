// GDBF and PGDBF for the code in flip_code_pkg, fully parallel, one iteration a clock (Le 2017, 4.3).
//
// It follows port contract 1 with one-bit values and the whole frame in a beat. A frame is offered back
// 1 + iterations clocks after it was taken, and the next can enter in the clock in which it leaves. Only
// with the LFSR, a frame that ends its warm-up before the sequence is filled waits for it. So does
// each later phase, after a clock's pause.
//
// Configuration: 0 the iteration limit; 1 the first perturbed iteration (at least 1 with the IVRG);
// 2 round(256 p0), for the LFSR; 3 the iterations between rewinds.
module flip_decoder
  import flip_code_pkg::*;
  import flip_pkg::*;
  import flip_variant_pkg::*;
#(
    parameter int Rng            = RngLfsr,
    parameter int SequenceLength = Z
) (
    input logic clk_i,
    input logic rst_i,

    // The contract's ports are wider than this decoder needs, and a frame is always one beat.
    /* verilator lint_off UNUSEDSIGNAL */
    input logic        cfg_valid_i,
    input logic [23:0] cfg_address_i,
    input logic [31:0] cfg_data_i,

    input  logic         in_valid_i,
    output logic         in_ready_o,
    input  logic [N-1:0] in_values_i,
    input  logic         in_last_i,
    input  logic [  7:0] in_tag_i,
    input  logic [ 63:0] in_seed_i,
    /* verilator lint_on UNUSEDSIGNAL */

    output logic         out_valid_o,
    input  logic         out_ready_i,
    output logic [N-1:0] out_bits_o,
    output logic         out_last_o,
    output logic [  7:0] out_tag_o,
    output logic [ 15:0] out_iterations_o,
    output logic         out_converged_o
);
  if (Rng != RngNone && Rng != RngLfsr && Rng != RngIvrg) begin : g_bad_rng
    $error("Rng is %0d, but must be 0 (none), 1 (LFSR) or 2 (IVRG)", Rng);
  end
  if (SequenceLength < 1 || SequenceLength > (Rng == RngIvrg ? BlockRows * Z : N)) begin : g_bad_length
    $error("SequenceLength %0d is not between 1 and the number of bits (IVRG: checks)", SequenceLength);
  end

  localparam logic [1:0] AddressLimit = 0, AddressWarmup = 1, AddressThreshold = 2, AddressAttempt = 3;

  // Control

  logic [15:0] limit_q;
  logic busy_q, load, finished, waiting, iterate, rewind;

  assign finished = out_converged_o || out_iterations_o == limit_q;
  assign out_valid_o = busy_q && finished;
  assign out_last_o = 1'b1;
  assign in_ready_o = !busy_q || (finished && out_ready_i);
  assign load = in_valid_i && in_ready_o;
  assign iterate = !finished && !waiting;

  always_ff @(posedge clk_i) begin
    if (rst_i) busy_q <= 1'b0;
    else if (in_ready_o) busy_q <= in_valid_i;

    if (load) begin
      out_tag_o <= in_tag_i;
      out_iterations_o <= '0;
    end else if (iterate) begin
      out_iterations_o <= out_iterations_o + 1'b1;
    end

    if (cfg_valid_i && cfg_address_i[1:0] == AddressLimit) limit_q <= cfg_data_i[15:0];
  end

  // Datapath. It keeps y and v xor y, since loading then needs no multiplexer.

  plane_t received_d[BlockColumns], received_q[BlockColumns];
  plane_t flipped_d[BlockColumns], flipped_q[BlockColumns];
  plane_t word[BlockColumns], syndrome[BlockRows], random_signal[BlockColumns];
  plane_t group_level[Groups][LevelBits];
  plane_t energy_start[BlockColumns][LevelBits+1];
  logic [LevelBits-1:0] maximum;

  // Without circulants, the last plane may reach past the frame.
  /* verilator lint_off UNUSEDSIGNAL */
  logic [BlockColumns*Z-1:0] padded_values, padded_word;
  /* verilator lint_on UNUSEDSIGNAL */
  assign padded_values = (BlockColumns * Z)'(in_values_i);
  assign out_bits_o = padded_word[N-1:0];

  always_comb begin
    for (int column = 0; column < BlockColumns; column++) received_d[column] = padded_values[column*Z+:Z];
  end

  always_comb begin
    for (int column = 0; column < BlockColumns; column++) begin
      word[column] = received_q[column] ^ flipped_q[column];
      padded_word[column*Z+:Z] = word[column];
    end
  end

  flip_checks u_checks (
      .word_i    (word),
      .syndrome_o(syndrome),
      .codeword_o(out_converged_o)
  );

  // The random signal enables each bit's register, since as a seventh input it would double the node's last LUT.
  // Only momentum must know which bits really flip.
  flip_energy #(
      .Perturbed(HasMomentum && Rng != RngNone)
  ) u_energy (
      .state_i      (flipped_q),
      .syndrome_i   (syndrome),
      .group_level_o(group_level),
      .maximum_i    (maximum),
      .state_o      (flipped_d),
      .allowed_i    (random_signal),
      .received_i   (received_q),
      .start_i      (energy_start)
  );

  if (HasMomentum) begin : g_momentum
    flip_momentum u_momentum (
        .clk_i,
        .clear_i       (load || rewind),
        .iterate_i     (iterate),
        .flipped_i     (flipped_q),
        .next_flipped_i(flipped_d),
        .start_o       (energy_start)
    );
  end else begin : g_no_momentum
    assign energy_start = '{default: '0};
  end

  flip_maximum u_maximum (
      .level_i  (group_level),
      .maximum_o(maximum)
  );

  always_ff @(posedge clk_i) if (load) received_q <= received_d;

  for (genvar column = 0; column < BlockColumns; column++) begin : g_column
    flip_register u_flipped (
        .clk_i,
        .clear_i (load || rewind),
        .enable_i({Z{iterate}} & (HasMomentum ? '1 : random_signal[column])),
        .bits_i  (flipped_d[column]),
        .bits_o  (flipped_q[column])
    );
  end

  // Perturbation

  if (Rng == RngNone) begin : g_deterministic
    assign {waiting, rewind} = '0;
    assign random_signal = '{default: '1};

  end else begin : g_probabilistic
    // Copies of the sequence lie end to end along the frame. This many hold a plane at any offset.
    localparam int Copies = (Z + 2 * SequenceLength - 2) / SequenceLength;

    logic [15:0] warmup_q;
    logic [8:0] threshold_q, threshold;
    logic [31:0] seed;
    logic perturbed, ready, pause;
    logic [SequenceLength-1:0] truncated;
    logic [Copies*SequenceLength-1:0] duplicated;

    always_ff @(posedge clk_i) begin
      if (cfg_valid_i && cfg_address_i[1:0] == AddressWarmup) warmup_q <= cfg_data_i[15:0];
      if (cfg_valid_i && cfg_address_i[1:0] == AddressThreshold) threshold_q <= cfg_data_i[8:0];
    end

    assign perturbed = out_iterations_o >= warmup_q;
    assign waiting   = pause || (perturbed && !ready);

    if (Rewinds || StepsP0) begin : g_phases
      logic [15:0] attempt_length_q;

      always_ff @(posedge clk_i) begin
        if (cfg_valid_i && cfg_address_i[1:0] == AddressAttempt) attempt_length_q <= cfg_data_i[15:0];
      end

      flip_phases u_phases (
          .clk_i,
          .load_i          (load),
          .unfinished_i    (!finished),
          .iterate_i       (iterate),
          .seed_i          (in_seed_i[31:0]),
          .threshold_i     (threshold_q),
          .attempt_length_i(attempt_length_q),
          .pause_o         (pause),
          .rewind_o        (rewind),
          .seed_o          (seed),
          .threshold_o     (threshold)
      );
    end else begin : g_one_phase
      assign {pause, rewind}   = '0;
      assign {seed, threshold} = {in_seed_i[31:0], threshold_q};
    end

    flip_sequence #(
        .Rng   (Rng),
        .Length(SequenceLength)
    ) u_sequence (
        .clk_i,
        .load_i     (load || (pause && Rng == RngLfsr)),
        .seed_i     (seed),
        .threshold_i(threshold),
        .syndrome_i (syndrome),
        .turn_i     (iterate && perturbed),
        .ready_o    (ready),
        .sequence_o (truncated)
    );

    assign duplicated = {Copies{perturbed ? truncated : {SequenceLength{1'b1}}}};

    always_comb begin
      for (int column = 0; column < BlockColumns; column++) begin
        random_signal[column] = duplicated[column*Z%SequenceLength+:Z];
      end
    end
  end
endmodule
