// Delays a slot of words by Delay clocks, and turns it round in time: phase t leaves with what came in phase
// (t + Turn) mod Phases. The first word leaves at OutTime.
//
// A turn needs the first word to have waited at least two clocks, so Delay must be Turn + 2 or more.
module qc_ring_delay
  import qc_ring_code_pkg::*;
  import qc_ring_pkg::*;
#(
    parameter int Width   = 8,
    parameter int Delay   = 6,
    parameter int Turn    = 0,
    parameter int OutTime = 0
) (
    input  logic             clk_i,
    /* verilator lint_off UNUSEDSIGNAL */
    input  now_t             now_i,   // A short delay needs few of its bits, or none.
    /* verilator lint_on UNUSEDSIGNAL */
    input  logic [Width-1:0] data_i,
    output logic [Width-1:0] data_o
);
  // The words that have gone round the slot's end wait a slot longer than the others.
  localparam int Shortest = Delay - Turn;
  localparam int Longest = Turn > 0 ? Shortest + Phases : Delay;

  if (Shortest < (Turn > 0 ? 2 : 1)) begin : g_bad_delay
    $error("a delay of %0d clocks is too short for a turn of %0d", Delay, Turn);
  end

  typedef logic [2**$bits(phase_t)-1:0] phases_t;

  // Bit p says whether the word that is read in phase p, this many clocks before it leaves, is one of those.
  function automatic phases_t late_phases(int clocks);
    late_phases = '0;
    for (int t = Phases - Turn; t < Phases; t++) late_phases[(OutTime+t+2*Phases-clocks)%Phases] = 1'b1;
  endfunction

  if (Turn == 0 && Delay <= 4) begin : g_registers
    logic [Delay-1:0][Width-1:0] words_q;

    always_ff @(posedge clk_i) words_q <= (Delay * Width)'({words_q, data_i});
    assign data_o = words_q[Delay-1];

  end else begin : g_memory
    // LUTs make memories of up to 64 words well, so a somewhat longer delay goes through one of 32 first.
    localparam int Ahead = Longest > 64 && Longest <= DeepestInLuts && Shortest >= 34 ? 32 : 0;
    localparam bit InBlockRam = Longest - Ahead > 64 || Longest > DeepestInLuts;
    // Block RAM is slow to give its word, so a register follows it where there is time.
    localparam int After = InBlockRam && Shortest > 2 ? 1 : 0;
    localparam int AddressBits = $clog2(Longest - Ahead - After);

    typedef logic [AddressBits-1:0] address_t;

    localparam phases_t IsLate = late_phases(1 + After);

    logic [Width-1:0] stored, read;
    address_t back;

    if (Ahead > 0) begin : g_ahead
      table_memory #(
          .Width(Width),
          .Depth(Ahead)
      ) u_words (
          .clk_i,
          .write_i        (1'b1),
          .write_address_i(now_i.clocks[4:0]),
          .data_i,
          .read_i         (1'b1),
          .read_address_i (now_i.clocks[4:0] + 1'b1),
          .data_o         (stored)
      );
    end else begin : g_at_once
      assign stored = data_i;
    end

    assign back = address_t'((IsLate[now_i.phase] ? Longest : Shortest) - Ahead - After - 1);

    table_memory #(
        .Width     (Width),
        .Depth     (2 ** AddressBits),
        .InBlockRam(InBlockRam)
    ) u_words (
        .clk_i,
        .write_i        (1'b1),
        .write_address_i(address_t'(now_i.clocks)),
        .data_i         (stored),
        .read_i         (1'b1),
        .read_address_i (address_t'(now_i.clocks) - back),
        .data_o         (read)
    );

    if (After > 0) begin : g_registered
      always_ff @(posedge clk_i) data_o <= read;
    end else begin : g_direct
      assign data_o = read;
    end
  end
endmodule
