// Threefry-4x32 with 13 rounds (Salmon, Moraes, Dror and Shaw, SC 2011).
package threefry_pkg;
  localparam int Rounds = 13;
  localparam int RoundsPerStage = 2;
  localparam int Latency = (Rounds + RoundsPerStage - 1) / RoundsPerStage;

  typedef logic [31:0] word_t;
  typedef word_t [3:0] block_t;
endpackage
