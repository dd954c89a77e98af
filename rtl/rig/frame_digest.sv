// Folds a frame into 64 bits, whatever its beats' width: bit p flips digest bits p mod 31 and 31 + p mod 33.
//
// digest_o is the frame's digest two clocks after its last beat, for that one clock at least.
module frame_digest
  import rig_pkg::*;
#(
    parameter int Width = 48
) (
    input  logic             clk_i,
    input  logic             valid_i,
    input  logic             first_i,
    input  logic [Width-1:0] bits_i,
    output digest_t          digest_o
);
  logic valid_q, first_q;

  always_ff @(posedge clk_i) begin
    valid_q <= valid_i;
    first_q <= first_i;
  end

  for (genvar part = 0; part < 2; part++) begin : g_part
    localparam int Period = part == 0 ? 31 : 33;
    localparam int Slices = (Width + Period - 1) / Period;

    logic [Slices-1:0][Period-1:0] slices;
    logic [Period-1:0] folded_q, sum_q;
    logic [6:0] offset_q;  // the position of the beat's first bit, modulo Period

    assign slices = (Slices * Period)'(bits_i);

    always_ff @(posedge clk_i) begin
      if (valid_i) begin
        automatic logic [Period-1:0] folded = '0;
        automatic logic [6:0] next_offset = offset_q + 7'(Width % Period);
        for (int i = 0; i < Slices; i++) folded ^= slices[i];
        folded_q <= folded;
        if (first_i) offset_q <= '0;
        else offset_q <= next_offset < 7'(Period) ? next_offset : next_offset - 7'(Period);
      end
      if (valid_q) begin
        sum_q <= first_q ? folded_q : sum_q ^ (folded_q << offset_q) ^ (folded_q >> (7'(Period) - offset_q));
      end
    end
  end

  assign digest_o = {g_part[1].sum_q, g_part[0].sum_q};
endmodule
