// Count of NGDBF's symbol nodes (Sundararajan 2014, Figure 16). A signal is a plane: one bit of each node.
//
// Numbers are in whole steps of the quantiser, in offset binary. A node flips if x y + q + m is below the bound
// for its checks' sum, where -(m + 1/2) is its threshold. m falls by one after gaps_i[m] non-flips, which is an
// adaptation event (V-A); a gap of 0 never ends.
//
// fill_i takes samples and noise from the next group. start_i begins a frame, iterate_i updates it and moves the
// noise one place, vote_i counts the word, and smooth_i replaces it by the majority of it and Smoothing votes.
module ngdbf_nodes #(
    parameter int Count = 32,
    parameter int Bits = 4,
    parameter int Smoothing = 64,
    parameter int MaxDegree = 3,
    parameter logic [Count-1:0][3:0] Degrees = {Count{4'd3}},
    localparam int Sizes = 2 ** (Bits - 1),
    localparam int SumBits = Bits + 2
) (
    input logic clk_i,
    input logic fill_i,
    input logic start_i,
    input logic iterate_i,
    input logic vote_i,
    input logic smooth_i,

    input logic [   Bits-2:0] first_size_i,
    input logic [        7:0] gaps_i      [        Sizes],
    input logic [SumBits-1:0] bounds_i    [2*MaxDegree+1],  // by the checks' sum, from -MaxDegree up

    input  logic [Count-1:0] samples_i    [     Bits],
    output logic [Count-1:0] samples_o    [     Bits],
    input  logic [Count-1:0] noise_i      [     Bits],
    output logic [Count-1:0] noise_o      [     Bits],
    input  logic [Count-1:0] unsatisfied_i[MaxDegree],
    output logic [Count-1:0] word_o
);
  localparam int VoteBits = $clog2(Smoothing / 2 + 1) + 1;
  // From here, the top bit of the count is the majority.
  localparam logic [VoteBits-1:0] NoVotes = VoteBits'(2 ** (VoteBits - 1) - Smoothing / 2 - 1);

  typedef logic [Count-1:0] plane_t;

  function automatic plane_t of_degree(int degree);
    for (int i = 0; i < Count; i++) of_degree[i] = int'(Degrees[i]) == degree;
  endfunction

  function automatic plane_t majority(plane_t a, plane_t b, plane_t c);
    return a & b | a & c | b & c;
  endfunction

  plane_t size_q[Bits-1], non_flips_q[8], votes_q[VoteBits];

  // The bound, by the number of unsatisfied checks

  plane_t exactly[MaxDegree+1], bound[SumBits];

  always_comb begin
    exactly = '{0: '1, default: '0};
    for (int k = 0; k < MaxDegree; k++) begin
      for (int count = k + 1; count > 0; count--) begin
        exactly[count] = exactly[count] & ~unsatisfied_i[k] | exactly[count-1] & unsatisfied_i[k];
      end
      exactly[0] &= ~unsatisfied_i[k];
    end

    bound = '{default: '0};
    for (int degree = 0; degree <= MaxDegree; degree++) begin
      for (int count = 0; count <= degree; count++) begin
        for (int b = 0; b < SumBits; b++) begin
          bound[b] |= of_degree(degree) & exactly[count] & {Count{bounds_i[MaxDegree+degree-2*count][b]}};
        end
      end
    end
  end

  // The flip: a carry-save addition, a ripple carry and a comparison, all from the lowest bit up

  plane_t xy, noise, size, saved_sum, saved_carry, carry, sum, flips;

  always_comb begin
    {saved_carry, carry, flips} = '0;
    for (int b = 0; b < SumBits; b++) begin
      xy = b < Bits ? samples_o[b%Bits] ^ word_o : '0;
      noise = b < Bits ? noise_o[b%Bits] : '0;
      size = b < Bits - 1 ? size_q[b%(Bits-1)] : '0;
      saved_sum = xy ^ noise ^ size;
      sum = saved_sum ^ saved_carry ^ carry;
      carry = majority(saved_sum, saved_carry, carry);
      saved_carry = majority(xy, noise, size);
      flips = majority(~sum, bound[b], flips);
    end
  end

  // Adaptation. non_flips_q counts from 1 and is never 0, so a gap of 0 is never reached.

  plane_t has_size, gap[8], adapts, counted[8], smaller[Bits-1], ripple;

  always_comb begin
    gap = '{default: '0};
    for (int m = 1; m < Sizes; m++) begin
      has_size = '1;
      for (int b = 0; b < Bits - 1; b++) has_size &= m[b] ? size_q[b] : ~size_q[b];
      for (int b = 0; b < 8; b++) gap[b] |= has_size & {Count{gaps_i[m][b]}};
    end
    adapts = ~flips;
    for (int b = 0; b < 8; b++) adapts &= gap[b] ~^ non_flips_q[b];

    ripple = ~flips;
    for (int b = 0; b < 8; b++) begin
      counted[b] = (non_flips_q[b] ^ ripple) & ~adapts;
      ripple &= non_flips_q[b];
    end
    counted[0] |= adapts | ripple;

    ripple = adapts;
    for (int b = 0; b < Bits - 1; b++) begin
      smaller[b] = size_q[b] ^ ripple;
      ripple &= ~size_q[b];
    end
  end

  // Smoothing (III-E). A counter stops once the ones have their majority.

  plane_t voted[VoteBits], vote_carry;

  always_comb begin
    vote_carry = word_o & ~votes_q[VoteBits-1];
    for (int b = 0; b < VoteBits; b++) begin
      voted[b] = votes_q[b] ^ vote_carry;
      vote_carry &= votes_q[b];
    end
  end

  always_ff @(posedge clk_i) begin
    for (int b = 0; b < Bits; b++) begin
      if (fill_i) {samples_o[b], noise_o[b]} <= {samples_i[b], noise_i[b]};
      else if (iterate_i) noise_o[b] <= {noise_i[b][0], noise_o[b][Count-1:1]};
    end

    if (start_i) begin
      word_o <= ~samples_o[Bits-1];
      for (int b = 0; b < Bits - 1; b++) size_q[b] <= {Count{first_size_i[b]}};
      non_flips_q <= '{0: '1, default: '0};
      for (int b = 0; b < VoteBits; b++) votes_q[b] <= {Count{NoVotes[b]}};
    end else begin
      if (iterate_i) begin
        word_o <= word_o ^ flips;
        size_q <= smaller;
        non_flips_q <= counted;
      end
      if (Smoothing > 0 && vote_i) votes_q <= voted;
      if (Smoothing > 0 && smooth_i) word_o <= voted[VoteBits-1];
    end
  end
endmodule
