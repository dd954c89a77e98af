// Holds one result for each slot, and sends them out as beats. store_i must not name a slot that is full.
module nb_output_buffer
  import nb_schedule_pkg::*;
(
    input  logic                   clk_i,
    input  logic                   rst_i,
    input  logic                   store_i,
    input  logic                   slot_i,
    input  word_t                  word_i,
    input  logic  [           7:0] tag_i,
    input  logic  [          15:0] iterations_i,
    input  logic                   converged_i,
    output logic  [           1:0] full_o,
    output logic                   out_valid_o,
    input  logic                   out_ready_i,
    output logic  [BeatValues-1:0] out_bits_o,
    output logic                   out_last_o,
    output logic  [           7:0] out_tag_o,
    output logic  [          15:0] out_iterations_o,
    output logic                   out_converged_o
);
  typedef logic [$clog2(Beats)-1:0] beat_t;

  logic [BeatValues-1:0] beats_q[2][Beats];
  logic [Beats-1:0][BeatValues-1:0] padded;
  logic [24:0] facts_q[2];
  logic sending_q;
  beat_t beat_q;

  assign padded = (Beats * BeatValues)'(word_i);
  assign out_valid_o = full_o[sending_q];
  assign out_last_o = beat_q == beat_t'(Beats - 1);
  assign out_bits_o = beats_q[sending_q][beat_q];
  assign {out_tag_o, out_iterations_o, out_converged_o} = facts_q[sending_q];

  for (genvar slot = 0; slot < 2; slot++) begin : g_slot
    for (genvar beat = 0; beat < Beats; beat++) begin : g_beat
      always_ff @(posedge clk_i) if (store_i && slot_i == slot) beats_q[slot][beat] <= padded[beat];
    end
  end

  always_ff @(posedge clk_i) begin
    if (store_i) {full_o[slot_i], facts_q[slot_i]} <= {1'b1, tag_i, iterations_i, converged_i};

    if (!out_valid_o) sending_q <= !sending_q;
    else if (out_ready_i) beat_q <= out_last_o ? '0 : beat_q + 1'b1;
    if (out_valid_o && out_ready_i && out_last_o) full_o[sending_q] <= 1'b0;

    if (rst_i) {full_o, sending_q, beat_q} <= '0;
  end
endmodule
