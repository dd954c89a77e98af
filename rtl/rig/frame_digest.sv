// Folds a frame into 64 bits: bit p flips digest bits p mod 31 and 31 + p mod 33.
//
// The frame comes in beats of BeatWidth bits, and each beat in windows of Width bits. A window that closes its
// beat stands for all the rest of it, so the windows of a beat that is all 0 can be left out but for the first.
// digest_o is the frame's digest three clocks after its last window, for that one clock at least.
//
// The sum turns back by each window's length, which is only wiring, and at the end forward by the frame's. That
// is wiring too if every frame has FixedBeats beats. With 0 there, it takes a rotator.
module frame_digest
  import rig_pkg::*;
#(
    parameter int Width      = 48,
    parameter int BeatWidth  = 48,
    parameter int FixedBeats = 0
) (
    input  logic                clk_i,
    input  logic                valid_i,
    input  logic                first_i,
    input  logic                opens_beat_i,
    input  logic                closes_beat_i,
    input  logic    [Width-1:0] bits_i,
    output digest_t             digest_o
);
  localparam int LastWidth = BeatWidth - (BeatWidth - 1) / Width * Width;

  logic valid_q, first_q, opens_q, closes_q, summed_q;

  always_ff @(posedge clk_i) begin
    {valid_q, summed_q} <= {valid_i, valid_q};
    first_q <= first_i || (FixedBeats == 1 && Width == BeatWidth);
    opens_q <= opens_beat_i || Width == BeatWidth;
    closes_q <= closes_beat_i || Width == BeatWidth;
  end

  for (genvar part = 0; part < 2; part++) begin : g_part
    localparam int Period = part == 0 ? 31 : 33;
    // After this many beats the sum has turned full circle.
    localparam int Cycle = Period / arithmetic_pkg::greatest_common_divisor(Period, BeatWidth);
    localparam int Slices = (Width + Period - 1) / Period;

    typedef logic [Period-1:0] sum_t;

    function automatic sum_t turned_forward(sum_t sum, int places);
      return (sum << places % Period) | (sum >> (Period - places % Period));
    endfunction

    function automatic sum_t turned_back(sum_t sum, int places);
      return turned_forward(sum, Period - places % Period);
    endfunction

    sum_t folded_q, sum_q, digest_q;
    logic [$clog2(Cycle+1)-1:0] beats_q;  // of the frame so far, modulo Cycle

    always_ff @(posedge clk_i) begin
      if (valid_i) begin
        automatic logic [Slices-1:0][Period-1:0] slices = (Slices * Period)'(bits_i);
        automatic sum_t folded = '0;
        for (int i = 0; i < Slices; i++) folded ^= slices[i];
        folded_q <= folded;
      end

      if (valid_q) begin
        automatic sum_t sum = first_q ? folded_q : sum_q ^ folded_q;
        automatic logic [$bits(beats_q)-1:0] beats = (first_q ? '0 : beats_q) + $bits(beats_q)'(closes_q);
        if (!closes_q) sum_q <= turned_back(sum, Width);
        else if (!opens_q) sum_q <= turned_back(sum, LastWidth);
        else sum_q <= turned_back(sum, BeatWidth);
        beats_q <= int'(beats) == Cycle ? '0 : beats;
      end

      if (summed_q && FixedBeats > 0) begin
        digest_q <= turned_forward(sum_q, FixedBeats * BeatWidth);
      end else if (summed_q) begin
        automatic sum_t sum = sum_q;
        for (int b = 0; b < $clog2(Cycle); b++) if (beats_q[b]) sum = turned_forward(sum, 2 ** b * BeatWidth);
        digest_q <= sum;
      end
    end
  end

  assign digest_o = {g_part[1].digest_q, g_part[0].digest_q};
endmodule
