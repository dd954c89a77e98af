// A group's on-chip source: each frame's index, decoder seed and noise, in beats. It also owns the generators
// that hash the group's frames, since those are shared with the seeds or the noise.
//
// After reset it starts at frame first_index_i + Group, goes on in steps of stride_i, and never ends. It makes
// frames while open_i is high, which must not be sooner than three clocks after reset; hashes need only enable_i.
// last_i tells it that the beat on offer is its frame's last. See noise_source for the noise.
module chip_source
  import rig_build_pkg::*;
  import rig_pkg::*;
#(
    parameter int Group = 0
) (
    input logic                    clk_i,
    input logic                    rst_i,
    input logic                    enable_i,
    input logic                    open_i,
    input table_write_t            table_write_i,
    input guide_write_t            guide_write_i,
    input threefry_pkg::schedule_t key_i,
    input logic                    from_bins_i,
    input index_t                  first_index_i,
    input stride_t                 stride_i,
    input beat_t                   last_beat_i,

    output logic    valid_o,
    input  logic    ready_i,
    input  logic    last_i,
    output plane_t  errors_o,
    output values_t values_o,
    output index_t  index_o,
    output seed_t   seed_o,
    output weight_t channel_errors_o,

    input  logic                        hash_valid_i,
    output logic                        hash_ready_o,
    input  threefry_pkg::block_t        hash_counter_i,
    output logic                        hashed_o,
    output logic                 [63:0] hash_o
);
  localparam int FirstCore = Group * (Generators + SideCores);

  logic noise_valid, seed_valid, frame_done;

  assign valid_o = noise_valid && seed_valid;
  assign frame_done = valid_o && ready_i && last_i;

  always_ff @(posedge clk_i) begin
    if (rst_i || frame_done) begin
      index_o <= (rst_i ? first_index_i : index_o) + (rst_i ? index_t'(Group) : index_t'(stride_i));
    end
  end

  logic lend_valid, lend_ready, lend_keyed, lend_step;
  threefry_pkg::block_t lend_counter;
  logic [63:0] lent_draws;

  noise_source #(
      .FirstCore(FirstCore)
  ) u_noise (
      .*,
      .index_i       (index_o),
      .side_valid_i  (lend_valid),
      .side_ready_o  (lend_ready),
      .side_keyed_i  (lend_keyed),
      .side_counter_i(lend_counter),
      .side_step_o   (lend_step),
      .side_draws_o  (lent_draws),
      .valid_o       (noise_valid),
      .ready_i       (ready_i && seed_valid)
  );

  logic   ask_valid;
  index_t ask_index;
  /* verilator lint_off UNUSEDSIGNAL */
  logic ask_ready, seeded;  // A decoder may have no port for a seed.
  seed_t drawn_seed;
  /* verilator lint_on UNUSEDSIGNAL */

  side_calls #(
      .FirstCore(FirstCore + Generators)
  ) u_side_calls (
      .*,
      .seed_valid_i  (ask_valid),
      .seed_ready_o  (ask_ready),
      .seed_index_i  (ask_index),
      .seeded_o      (seeded),
      .seed_o        (drawn_seed),
      .lend_valid_o  (lend_valid),
      .lend_keyed_o  (lend_keyed),
      .lend_counter_o(lend_counter),
      .lend_ready_i  (lend_ready),
      .lend_step_i   (lend_step),
      .lent_draws_i  (lent_draws)
  );

  if (HasSeed) begin : g_seeds
    seed_source u_seeds (
        .clk_i,
        .rst_i,
        .open_i,
        .index_i    (index_o),
        .stride_i,
        .ask_valid_o(ask_valid),
        .ask_ready_i(ask_ready),
        .ask_index_o(ask_index),
        .seeded_i   (seeded),
        .seed_i     (drawn_seed),
        .valid_o    (seed_valid),
        .ready_i    (frame_done),
        .seed_o
    );
  end else begin : g_no_seeds
    assign {ask_valid, ask_index, seed_o} = '0;
    assign seed_valid = 1'b1;
  end
endmodule
