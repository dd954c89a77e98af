// Layered min-sum built for the one quasi-cyclic code in qc_code_pkg, as a ring in which many frames circle.
//
// It follows port contract 1, and decides exactly as qc_decoder does. A lap is an iteration. The ring never
// stops: after each lap a frame either goes round again, or leaves its slot to the next one. So frames come out
// in the order in which they finish, and a frame is admitted only if the queue at the exit has a place for it.
//
// Configuration: 0 the iteration limit, and 1 early stop.
module qc_ring_decoder
  import qc_code_pkg::*;
  import qc_node_pkg::*;
  import qc_ring_code_pkg::*;
  import qc_ring_pkg::*;
(
    input logic clk_i,
    input logic rst_i,

    input logic        cfg_valid_i,
    input logic [23:0] cfg_address_i,
    /* verilator lint_off UNUSEDSIGNAL */
    input logic [31:0] cfg_data_i,     // No register is that wide.
    /* verilator lint_on UNUSEDSIGNAL */

    input  logic                          in_valid_i,
    output logic                          in_ready_o,
    input  logic [BeatValues*LlrBits-1:0] in_values_i,
    input  logic                          in_last_i,
    input  logic [                   7:0] in_tag_i,

    output logic                  out_valid_o,
    input  logic                  out_ready_i,
    output logic [BeatValues-1:0] out_bits_o,
    output logic                  out_last_o,
    output logic [           7:0] out_tag_o,
    output logic [          15:0] out_iterations_o,
    output logic                  out_converged_o
);
  if (Z % P != 0 || Lap % Phases != 0) begin : g_bad_timetable
    $error("P (%0d) must divide Z (%0d), and a lap of %0d clocks must be whole slots", P, Z, Lap);
  end

  // With a limit of 0 a frame still takes a lap, in which all messages are 0.

  logic [15:0] limit_q;
  logic early_stop_q, mute_q;

  always_ff @(posedge clk_i) begin
    if (cfg_valid_i && cfg_address_i == 24'd0) {limit_q, mute_q} <= {cfg_data_i[15:0], cfg_data_i[15:0] == '0};
    if (cfg_valid_i && cfg_address_i == 24'd1) early_stop_q <= cfg_data_i[0];
  end

  now_t now_q;
  logic turn;

  assign turn = now_q.phase == phase_t'(Phases - 1);

  always_ff @(posedge clk_i) begin
    now_q <= '{clocks: now_q.clocks + 1'b1, phase: turn ? '0 : now_q.phase + 1'b1};
    if (rst_i) now_q <= '0;
  end

  // The sums

  sums_t entering[Columns], circling[Columns];
  plane_t [Columns-1:0] word, word_q;
  logic offered, admit, fresh, codeword, codeword_q, all_even, all_even_q;
  logic [7:0] offered_tag;

  qc_ring_entry u_entry (
      .*,
      .turn_i   (turn),
      .offered_o(offered),
      .tag_o    (offered_tag),
      .admit_i  (admit),
      .fresh_o  (fresh),
      .sums_i   (circling),
      .sums_o   (entering)
  );

  qc_ring_lap u_lap (
      .clk_i,
      .now_i     (now_q),
      .first_i   (fresh),
      .mute_i    (mute_q),
      .sums_i    (entering),
      .sums_o    (circling),
      .word_o    (word),
      .all_even_o(all_even)
  );

  qc_ring_syndrome u_syndrome (
      .word_i    (word),
      .codeword_o(codeword)
  );

  always_ff @(posedge clk_i) {word_q, codeword_q, all_even_q} <= {word, codeword, all_even};

  // What each slot holds. It is settled at the turn, for the slot that ends its lap.

  typedef struct packed {
    logic [7:0]  tag;
    logic [15:0] iteration;  // from 1
    logic        is_last;
  } label_t;

  label_t label, next_label;
  outcome_t outcome;
  logic [$clog2(Capacity+1)-1:0] frames_q;  // in the ring and at the exit
  logic occupied, finished, stays, freed, took_none;

  assign finished = label.is_last || (early_stop_q && codeword_q);
  assign stays = occupied && !finished;
  assign admit = turn && !stays && offered && int'(frames_q) < Capacity;
  assign took_none = mute_q || (early_stop_q && label.iteration == 16'd1 && all_even_q);
  assign outcome = '{tag: label.tag, iterations: took_none ? '0 : label.iteration, converged: codeword_q};

  always_comb begin
    next_label = '{tag: offered_tag, iteration: 16'd1, is_last: limit_q[15:1] == '0};
    if (stays) next_label = '{label.tag, label.iteration + 1'b1, label.iteration + 1'b1 == limit_q};
  end

  delay_line #(
      .Width($bits(label_t)),
      .Depth(Slots)
  ) u_labels (
      .clk_i,
      .rst_i,
      .enable_i(turn),
      .valid_i (stays || admit),
      .data_i  (next_label),
      .valid_o (occupied),
      .data_o  (label)
  );

  always_ff @(posedge clk_i) begin
    if (rst_i) frames_q <= '0;
    else if (admit != freed) frames_q <= admit ? frames_q + 1'b1 : frames_q - 1'b1;
  end

  qc_ring_exit u_exit (
      .*,
      .push_i       (turn && occupied && finished),
      .word_i       (word_q),
      .outcome_i    (outcome),
      .freed_o      (freed),
      .out_outcome_o({out_tag_o, out_iterations_o, out_converged_o})
  );
endmodule
