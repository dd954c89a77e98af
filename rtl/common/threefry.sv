// A pipelined Threefry-4x32-13: four random words for each counter, one counter a clock.
//
// random_o follows counter_i by threefry_pkg::Latency enabled clocks. key_i is not pipelined, and must stay
// still while counters are in flight.
module threefry
  import threefry_pkg::*;
(
    input  logic   clk_i,
    input  logic   enable_i,
    input  block_t key_i,
    input  block_t counter_i,
    output block_t random_o
);
  localparam int FirstRotation[8] = '{10, 11, 13, 23, 6, 17, 25, 18};
  localparam int SecondRotation[8] = '{26, 21, 27, 5, 20, 11, 10, 20};

  word_t [4:0] keys;
  assign keys = {32'h1BD11BDA ^ key_i[0] ^ key_i[1] ^ key_i[2] ^ key_i[3], key_i};

  function automatic word_t rotate_left(word_t x, int places);
    return (x << places) | (x >> (32 - places));
  endfunction

  for (genvar stage = 0; stage < Latency; stage++) begin : g_stage
    block_t incoming, state_q;

    if (stage == 0) begin : g_first
      assign incoming = counter_i;
    end else begin : g_next
      assign incoming = g_stage[stage-1].state_q;
    end

    always_ff @(posedge clk_i) begin
      if (enable_i) begin
        automatic word_t a = incoming[0], b = incoming[1], c = incoming[2], d = incoming[3];
        for (int round = stage * RoundsPerStage; round < (stage + 1) * RoundsPerStage && round < Rounds; round++) begin
          if (round % 4 == 0) begin
            a += keys[(round/4+0)%5];
            b += keys[(round/4+1)%5];
            c += keys[(round/4+2)%5];
            d += keys[(round/4+3)%5] + round / 4;
          end
          if (round % 2 == 0) begin
            a += b;
            b = rotate_left(b, FirstRotation[round%8]) ^ a;
            c += d;
            d = rotate_left(d, SecondRotation[round%8]) ^ c;
          end else begin
            a += d;
            d = rotate_left(d, FirstRotation[round%8]) ^ a;
            c += b;
            b = rotate_left(b, SecondRotation[round%8]) ^ c;
          end
        end
        state_q <= {d, c, b, a};
      end
    end
  end

  assign random_o = g_stage[Latency-1].state_q;
endmodule
