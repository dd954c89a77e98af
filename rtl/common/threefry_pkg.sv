// Threefry-4x32 with 13 rounds (Salmon, Moraes, Dror and Shaw, SC 2011).
package threefry_pkg;
  localparam int Rounds = 13;
  // The key is added before every fourth round.
  localparam int Injections = (Rounds + 3) / 4;
  // An input register, and then a clock for each injection and each round.
  localparam int Latency = 1 + Injections + Rounds;

  typedef logic [31:0] word_t;
  typedef word_t [3:0] block_t;
  typedef block_t [Injections-1:0] schedule_t;

  // Two for each round, repeating after eight.
  localparam int Rotations[16] = '{10, 26, 11, 21, 13, 27, 23, 5, 6, 20, 17, 11, 25, 10, 18, 20};

  function automatic word_t rotate_left(word_t x, int places);
    return (x << places) | (x >> (32 - places));
  endfunction

  // Which key a core uses: always 0, always the given one, or either, call by call.
  localparam int KeyZero = 0, KeyGiven = 1, KeyEither = 2;

  // What each injection adds. It is worked out once, for all cores.
  function automatic schedule_t key_schedule(block_t key);
    word_t [4:0] words = {32'h1BD11BDA ^ key[0] ^ key[1] ^ key[2] ^ key[3], key};
    for (int injection = 0; injection < Injections; injection++) begin
      for (int i = 0; i < 4; i++) key_schedule[injection][i] = words[(injection+i)%5];
      key_schedule[injection][3] += word_t'(injection);
    end
  endfunction

  // The constant in the fifth word of the schedule makes even key 0 add something.
  localparam schedule_t ZeroSchedule = key_schedule('0);
endpackage
