// Counts frames by their iterations in block RAM, one a clock. The last bin takes all that lie beyond it.
//
// clear_i, like reset, starts a sweep that zeroes the bins in use; add nothing until clearing_o falls. In a clock
// without valid_i, read_bin_i is looked up, and count_o shows it three clocks later. A frame shows in a look-up
// that starts four clocks after it. top_o is the highest bin in use.
module histogram
  import rig_pkg::*;
(
    input  logic                            clk_i,
    input  logic                            rst_i,
    input  logic                            clear_i,
    output logic                            clearing_o,
    input  logic                            valid_i,
    input  iterations_t                     iterations_i,
    input  logic        [HistogramBits-1:0] read_bin_i,
    output count_t                          count_o,
    output logic        [HistogramBits-1:0] top_o
);
  typedef logic [HistogramBits-1:0] bin_t;

  // A bin is read, registered, raised and written, in stages 0 to 3. What it reads lacks the frames in the three
  // later stages, so those in the same bin are added again. That is far smaller than passing 64 bits forward.
  logic [$bits(count_t)-1:0] counts[2**HistogramBits];
  count_t stored_q, raised_q;
  bin_t [3:0] bin_q;
  logic [3:0] valid_q;
  logic [3:1] missed_q;
  logic [2:0] rise_q;
  logic sweeping_q, zeroed_q;
  bin_t zeroed_bin_q;

  assign clearing_o = sweeping_q || zeroed_q;

  always_ff @(posedge clk_i) begin
    stored_q <= counts[bin_q[0]];
    if (zeroed_q || valid_q[3]) counts[zeroed_q?zeroed_bin_q : bin_q[3]] <= raised_q;
  end

  always_ff @(posedge clk_i) begin
    automatic bin_t bin = iterations_i > iterations_t'(2 ** HistogramBits - 1) ? '1 : bin_t'(iterations_i);

    valid_q <= {valid_q[2:0], valid_i};
    bin_q   <= {bin_q[2:0], valid_i ? bin : read_bin_i};
    for (int stage = 1; stage <= 3; stage++) missed_q[stage] <= valid_q[stage] && bin_q[stage] == bin_q[0];
    rise_q <= 3'd1 + 3'(missed_q[1]) + 3'(missed_q[2]) + 3'(missed_q[3]);
    count_o <= stored_q;
    raised_q <= sweeping_q ? '0 : count_o + count_t'(rise_q);
    {zeroed_q, zeroed_bin_q} <= {sweeping_q, top_o};

    if (rst_i || clear_i) begin
      {sweeping_q, valid_q} <= {1'b1, 4'b0};
      if (rst_i) top_o <= '1;
    end else if (sweeping_q) begin
      if (top_o == '0) sweeping_q <= 1'b0;
      else top_o <= top_o - 1'b1;
    end else if (valid_q[0] && bin_q[0] > top_o) begin
      top_o <= bin_q[0];
    end
  end
endmodule
