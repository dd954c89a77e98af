// Delays each of Count words by Depth clocks, in plain registers.
//
// They are kept, or synthesis would make shift-register LUTs of them, and LUTs are what the decoder is short of.
module nb_delay #(
    parameter int Count = 1,
    parameter int Width = 8,
    parameter int Depth = 2
) (
    input  logic             clk_i,
    input  logic [Width-1:0] words_i[Count],
    output logic [Width-1:0] words_o[Count]
);
  for (genvar stage = 0; stage < Depth; stage++) begin : g_stage
    (* keep *) logic [Width-1:0] words_q[Count];

    if (stage == 0) begin : g_first
      always_ff @(posedge clk_i) words_q <= words_i;
    end else begin : g_later
      always_ff @(posedge clk_i) words_q <= g_stage[stage-1].words_q;
    end
  end

  assign words_o = g_stage[Depth-1].words_q;
endmodule
