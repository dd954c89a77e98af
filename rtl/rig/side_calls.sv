// The generator calls that are not noise: each frame's decoder seed, and its hash for the signature.
//
// With SideCores at 2 each has a core of its own, with 1 they share one, and with 0 they borrow clocks from a
// noise engine. A hash goes first, so with a core here it never waits. Results come in order, and cannot be
// refused. FirstCore is the number of its first core, as generator_core counts them.
module side_calls
  import rig_build_pkg::*;
  import rig_pkg::*;
  import threefry_pkg::*;
#(
    parameter int FirstCore = 0
) (
    input logic clk_i,
    input logic rst_i,

    input  logic          hash_valid_i,
    output logic          hash_ready_o,
    input  block_t        hash_counter_i,
    output logic          hashed_o,
    output logic   [63:0] hash_o,

    input  logic   seed_valid_i,
    output logic   seed_ready_o,
    input  index_t seed_index_i,
    output logic   seeded_o,
    output seed_t  seed_o,

    output logic             lend_valid_o,
    output logic             lend_keyed_o,
    output block_t           lend_counter_o,
    // Either the key or the engine is used.
    /* verilator lint_off UNUSEDSIGNAL */
    input  schedule_t        key_i,
    input  logic             lend_ready_i,
    input  logic             lend_step_i,
    input  logic      [63:0] lent_draws_i
    /* verilator lint_on UNUSEDSIGNAL */
);
  logic step, is_seed, wants_seed;
  logic [Latency-1:0] hashing_q, seeding_q;
  block_t seed_counter, shared_counter;

  assign wants_seed = HasSeed && seed_valid_i;
  assign is_seed = HasSeed && !hash_valid_i;
  assign seed_counter = {PurposeDecoderSeed, 32'd0, seed_index_i};
  assign shared_counter = is_seed ? seed_counter : hash_counter_i;

  assign hash_ready_o = SideCores > 0 || lend_ready_i;
  assign seed_ready_o = SideCores == 2 || (hash_ready_o && is_seed);
  assign hashed_o = step && hashing_q[Latency-1];
  assign seeded_o = step && seeding_q[Latency-1];

  always_ff @(posedge clk_i) begin
    if (rst_i) begin
      {hashing_q, seeding_q} <= '0;
    end else if (step) begin
      hashing_q <= {hashing_q[Latency-2:0], hash_valid_i && hash_ready_o};
      seeding_q <= {seeding_q[Latency-2:0], wants_seed && seed_ready_o};
    end
  end

  if (SideCores == 0) begin : g_borrowed
    assign step = lend_step_i;
    assign {lend_valid_o, lend_keyed_o, lend_counter_o} = {hash_valid_i || wants_seed, is_seed, shared_counter};
    assign {hash_o, seed_o} = {2{lent_draws_i}};

  end else begin : g_own
    localparam bit Shared = SideCores == 1 && HasSeed;

    logic [63:0] unused_hash;

    // An idle core stands still, which saves power, and time in a simulator.
    assign step = hash_valid_i || wants_seed || hashing_q != '0 || seeding_q != '0;
    assign {lend_valid_o, lend_keyed_o, lend_counter_o} = '0;

    // This core comes last in the numbering, since with key 0 it has the least to gain.
    generator_core #(
        .Core(FirstCore + SideCores - 1),
        .Key (Shared ? KeyEither : KeyZero)
    ) u_hashes (
        .clk_i,
        .enable_i  (step),
        .schedule_i(key_i),
        .keyed_i   (is_seed),
        .counter_i (Shared ? shared_counter : hash_counter_i),
        .random_o  ({unused_hash, hash_o})
    );

    if (SideCores == 2) begin : g_seeds
      logic [63:0] unused_draws;

      generator_core #(
          .Core(FirstCore)
      ) u_seeds (
          .clk_i,
          .enable_i  (step),
          .schedule_i(key_i),
          .keyed_i   (1'b1),
          .counter_i (seed_counter),
          .random_o  ({unused_draws, seed_o})
      );
    end else begin : g_no_seed_core
      assign seed_o = hash_o;
    end
  end
endmodule
