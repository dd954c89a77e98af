// Counts frames by their iterations in block RAM, one a clock. The last bin takes all that lie beyond it.
//
// clear_i, like reset, starts a sweep that zeroes the bins in use; add nothing until clearing_o falls. In a
// clock without valid_i, read_bin_i is looked up, and count_o shows it in the next. top_o is the highest bin in use.
module histogram
  import rig_pkg::*;
(
    input  logic                     clk_i,
    input  logic                     rst_i,
    input  logic                     clear_i,
    output logic                     clearing_o,
    input  logic                     valid_i,
    input  iterations_t              iterations_i,
    input  logic [HistogramBits-1:0] read_bin_i,
    output count_t                   count_o,
    output logic [HistogramBits-1:0] top_o
);
  typedef logic [HistogramBits-1:0] bin_t;

  count_t counts[2**HistogramBits];
  count_t stored_q, written_q, new_count;
  bin_t bin, bin_q;
  logic valid_q, stale_q;

  always_comb begin
    if (!valid_i) bin = read_bin_i;
    else bin = iterations_i > iterations_t'(2 ** HistogramBits - 1) ? '1 : bin_t'(iterations_i);
  end

  // A bin that is read while it is written takes the written value.
  assign count_o   = stale_q ? written_q : stored_q;
  assign new_count = clearing_o ? '0 : count_o + 1'b1;

  always_ff @(posedge clk_i) begin
    stored_q <= counts[bin];
    if (clearing_o || valid_q) counts[clearing_o ? top_o : bin_q] <= new_count;
  end

  always_ff @(posedge clk_i) begin
    valid_q <= valid_i;
    bin_q <= bin;
    stale_q <= valid_q && bin == bin_q;
    written_q <= new_count;

    if (rst_i) begin
      clearing_o <= 1'b1;
      top_o <= '1;
    end else if (clear_i) begin
      clearing_o <= 1'b1;
    end else if (clearing_o) begin
      if (top_o == '0) clearing_o <= 1'b0;
      else top_o <= top_o - 1'b1;
    end else if (valid_i && bin > top_o) begin
      top_o <= bin;
    end
  end
endmodule
