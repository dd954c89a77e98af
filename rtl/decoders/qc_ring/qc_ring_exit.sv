// Queues finished frames, and gives them out in beats. It holds Capacity frames, and must not be given more.
//
// freed_o is high for one clock when a frame's place in the queue comes free.
module qc_ring_exit
  import qc_code_pkg::*;
  import qc_node_pkg::*;
  import qc_ring_code_pkg::*;
  import qc_ring_pkg::*;
(
    input logic clk_i,
    input logic rst_i,

    input  logic             push_i,
    input  logic     [N-1:0] word_i,
    input  outcome_t         outcome_i,
    output logic             freed_o,

    output logic                      out_valid_o,
    input  logic                      out_ready_i,
    output logic     [BeatValues-1:0] out_bits_o,
    output logic                      out_last_o,
    output outcome_t                  out_outcome_o
);
  localparam int DepthBits = $clog2(Capacity);

  logic [DepthBits:0] level;
  logic [N-1:0] word;
  logic [BeatValues-1:0] bits;
  outcome_t outcome;
  beat_t beat_q;
  logic give, last;

  assign give = level != '0 && (!out_valid_o || out_ready_i);
  assign last = beat_q == beat_t'(Beats - 1);
  assign freed_o = give && last;

  fifo #(
      .Width    (N + $bits(outcome_t)),
      .DepthBits(DepthBits)
  ) u_frames (
      .clk_i,
      .rst_i,
      .push_i,
      .data_i ({outcome_i, word_i}),
      .pop_i  (freed_o),
      .data_o ({outcome, word}),
      .level_o(level)
  );

  word_selector #(
      .Width(BeatValues),
      .Words(Beats)
  ) u_beat (
      .words_i ((Beats * BeatValues)'(word)),
      .number_i(beat_q),
      .word_o  (bits)
  );

  always_ff @(posedge clk_i) begin
    if (give) {out_bits_o, out_last_o, out_outcome_o} <= {bits, last, outcome};
    if (give) beat_q <= last ? '0 : beat_q + 1'b1;
    if (!out_valid_o || out_ready_i) out_valid_o <= give;
    if (rst_i) {out_valid_o, beat_q} <= '0;
  end

`ifdef RIG_ASSERTIONS
  never_overfull :
  assert property (@(posedge clk_i) disable iff (rst_i) push_i |-> int'(level) < Capacity);
`endif
endmodule
