// One of NGDBF's symbol nodes, with the thresholds, weight and decay of ngdbf_constants_pkg built in.
//
// Numbers are in whole steps of the quantiser, in offset binary. The node flips if x y + q + m is below the bound
// for its checks' sum, where -(m + 1/2) is its threshold. m starts at FirstSize, and falls by one each time the
// node's non-flips reach one of Events (Sundararajan 2014, V-A).
//
// start_i begins a frame with sample_i and first_noise_i. iterate_i updates the bit and takes next_noise_i.
// vote_i counts the bit, and smooth_i replaces it by the majority of it and Smoothing votes.
module ngdbf_fixed_node
  import ngdbf_constants_pkg::*;
  import ngdbf_count_pkg::*;
#(
    parameter  int Degree = 3,
    localparam int Inputs = Degree > 0 ? Degree : 1
) (
    input logic clk_i,
    input logic start_i,
    input logic iterate_i,
    input logic vote_i,
    input logic smooth_i,

    input  logic [  Bits-1:0] sample_i,
    input  logic [  Bits-1:0] first_noise_i,
    input  logic [  Bits-1:0] next_noise_i,
    output logic [  Bits-1:0] noise_o,
    input  logic [Inputs-1:0] unsatisfied_i,
    output logic              bit_o
);
  /* verilator no_inline_module */
  localparam int SizeBits = FirstSize > 1 ? $clog2(FirstSize + 1) : 1;
  localparam int CountBits = $clog2(Inputs + 1);
  localparam int NonFlipBits = width_for(Events[EventCount]);
  localparam int VoteBits = width_for(Smoothing / 2 + 1);

  typedef logic [Bits:0] level_t;

  // What x y + q must reach for the bit to stay, by m and the number of unsatisfied checks.
  function automatic level_t [2**(SizeBits+CountBits)-1:0] levels();
    levels = '0;
    for (int size = 0; size <= FirstSize; size++) begin
      for (int count = 0; count <= Degree; count++) begin
        automatic int level = Bounds[flip_code_pkg::MaxColumnDegree+Degree-2*count] - size;
        levels[size<<CountBits|count] = level < 0 ? '0 : level >= 2 ** (Bits + 1) ? '1 : level_t'(level);
      end
    end
  endfunction

  // Entry 0 is not an event, so that the table is never empty.
  function automatic count_t [EventCount:0] states_before_events();
    states_before_events = '0;
    for (int i = 1; i <= EventCount; i++) states_before_events[i] = state_of(Events[i] - 1, NonFlipBits);
  endfunction

  localparam level_t [2**(SizeBits+CountBits)-1:0] Levels = levels();
  localparam count_t [EventCount:0] BeforeEvents = states_before_events();
  localparam count_t Tied = state_of(Smoothing / 2, VoteBits);
  localparam count_t Won = state_of(Smoothing / 2 + 1, VoteBits);

  logic [Bits-1:0] sample_q;
  logic [SizeBits-1:0] size_q;
  logic [NonFlipBits-1:0] non_flips_q;
  logic [VoteBits-1:0] votes_q;
  logic [CountBits-1:0] unsatisfied;
  level_t sum, level;
  logic flips, adapts, won;

  // So small a count and comparison are smaller as logic than as carry chains.
  always_comb begin
    unsatisfied = '0;
    for (int k = 0; k < Degree; k++) begin
      automatic logic carry = unsatisfied_i[k];
      for (int b = 0; b < CountBits; b++) begin
        unsatisfied[b] ^= carry;
        carry &= !unsatisfied[b];
      end
    end
    sum   = {1'b0, noise_o} + {1'b0, sample_q ^ {Bits{bit_o}}};
    level = Levels[{size_q, unsatisfied}];
    flips = 1'b0;
    for (int b = 0; b <= Bits; b++) flips = (!sum[b] && level[b]) || (sum[b] == level[b] && flips);

    adapts = 1'b0;
    for (int i = 1; i <= EventCount; i++) adapts |= count_t'(non_flips_q) == BeforeEvents[i];
  end

  assign won = count_t'(votes_q) == Won;

  always_ff @(posedge clk_i) begin
    if (start_i) begin
      {sample_q, noise_o, bit_o} <= {sample_i, first_noise_i, !sample_i[Bits-1]};
      {size_q, non_flips_q, votes_q} <= {SizeBits'(FirstSize), NonFlipBits'(0), VoteBits'(0)};
    end else begin
      if (iterate_i) {noise_o, bit_o} <= {next_noise_i, bit_o ^ flips};
      if (iterate_i && !flips) begin
        non_flips_q <= NonFlipBits'(counted(count_t'(non_flips_q), NonFlipBits));
        // The counter runs on and meets its events again, but by then m is 0.
        if (adapts && size_q != '0) size_q <= size_q - 1'b1;
      end
      // The votes stop once the ones have their majority.
      if (vote_i && bit_o && !won) votes_q <= VoteBits'(counted(count_t'(votes_q), VoteBits));
      if (smooth_i) bit_o <= won || (bit_o && count_t'(votes_q) == Tied);
    end
  end
endmodule
