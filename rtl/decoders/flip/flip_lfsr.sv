// Draws Bernoulli bits from a 32-bit LFSR, Draws of them a clock (Le 2017, 4.3.2.2).
//
// The polynomial is x^32 + x^7 + x^6 + x^2 + 1, whose low taps let 25 steps share one level of logic. A draw
// is the next eight bits, the first lowest, and gives 1 if it is below threshold_i. Bit 0 of the seed is
// forced to 1, so the state never locks up. bits_o[0] is the earliest draw, and follows from the state alone.
module flip_lfsr #(
    parameter int Draws = 4
) (
    input  logic             clk_i,
    input  logic             load_i,
    input  logic [     31:0] seed_i,
    input  logic             advance_i,
    input  logic [      8:0] threshold_i,
    output logic [Draws-1:0] bits_o
);
  logic [31:0] state_q, state_d;

  always_comb begin
    state_d = state_q;
    for (int i = 0; i < Draws; i++) begin
      state_d   = {state_d[7:0] ^ state_d[9:2] ^ state_d[13:6] ^ state_d[14:7], state_d[31:8]};
      bits_o[i] = {1'b0, state_d[31:24]} < threshold_i;
    end
  end

  always_ff @(posedge clk_i) begin
    if (load_i) state_q <= seed_i | 32'd1;
    else if (advance_i) state_q <= state_d;
  end
endmodule
