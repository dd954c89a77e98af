// Threefry-4x32-13 with the ports and the latency of `threefry`, but with all its rounds in one clock.
//
// No FPGA would run that fast. A simulator does, and spends far less on it than on a pipeline's registers.
module threefry_at_once
  import threefry_pkg::*;
#(
    parameter int Key = KeyGiven
) (
    input  logic      clk_i,
    input  logic      enable_i,
    input  schedule_t schedule_i,
    input  logic      keyed_i,
    input  block_t    counter_i,
    output block_t    random_o
);
  // The results wait in a ring, which may start at any place.
  typedef logic [$clog2(Latency)-1:0] place_t;

  logic [$bits(block_t)-1:0] ring[2**$bits(place_t)];
  place_t place_q;

  always_ff @(posedge clk_i) begin
    if (enable_i) begin
      automatic logic keyed = Key == KeyGiven || (Key == KeyEither && keyed_i);
      automatic word_t a = counter_i[0], b = counter_i[1], c = counter_i[2], d = counter_i[3];
      for (int round = 0; round < Rounds; round++) begin
        if (round % 4 == 0) begin
          a += keyed ? schedule_i[round/4][0] : ZeroSchedule[round/4][0];
          b += keyed ? schedule_i[round/4][1] : ZeroSchedule[round/4][1];
          c += keyed ? schedule_i[round/4][2] : ZeroSchedule[round/4][2];
          d += keyed ? schedule_i[round/4][3] : ZeroSchedule[round/4][3];
        end
        a += round % 2 == 0 ? b : d;
        c += round % 2 == 0 ? d : b;
        b = rotate_left(b, Rotations[2*(round%8)+round%2]) ^ (round % 2 == 0 ? a : c);
        d = rotate_left(d, Rotations[2*(round%8)+1-round%2]) ^ (round % 2 == 0 ? c : a);
      end
      ring[place_q+place_t'(Latency-1)] <= {d, c, b, a};
      random_o <= ring[place_q];
      place_q <= place_q + 1'b1;
    end
  end
endmodule
