// NGDBF's one noise source (Sundararajan 2014, V-B): quantised Gaussian samples from a 64-bit LFSR.
//
// The polynomial is x^64 + x^4 + x^3 + x + 1. A draw is its next twelve bits: the lowest is the sign, and the
// size is the number of edges_i that the rest reach. samples_o are the next Count samples, as Bits planes, in
// offset binary. fill_i takes them all, which loads the chain with its frame; step_i takes the first. With
// restart_i they come from state_i, which must not be 0.
module ngdbf_noise #(
    parameter  int Bits  = 4,
    parameter  int Count = 32,
    localparam int Edges = 2 ** (Bits - 1) - 1
) (
    input  logic             clk_i,
    input  logic             restart_i,
    input  logic [     63:0] state_i,
    input  logic             fill_i,
    input  logic             step_i,
    input  logic [     11:0] edges_i  [Edges],  // ascending
    output logic [Count-1:0] samples_o[ Bits],
    output logic [     63:0] state_o
);
  logic [63:0] state, after_first;
  logic [11:0] draw;
  logic [Bits-2:0] size;

  always_comb begin
    state = restart_i ? state_i : state_o;
    after_first = state;
    for (int i = 0; i < Count; i++) begin
      draw  = state[11:0] ^ state[12:1] ^ state[14:3] ^ state[15:4];
      state = {draw, state[63:12]};
      if (i == 0) after_first = state;

      size = '0;
      for (int e = 0; e < Edges; e++) if ({1'b0, draw[11:1]} >= edges_i[e]) size = (Bits - 1)'(e + 1);
      for (int b = 0; b < Bits - 1; b++) samples_o[b][i] = size[b] ^ draw[0];
      samples_o[Bits-1][i] = !draw[0];
    end
  end

  always_ff @(posedge clk_i) begin
    if (fill_i) state_o <= state;
    else if (step_i) state_o <= after_first;
  end
endmodule
