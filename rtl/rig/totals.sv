// Adds each frame's score to the 64-bit totals, one frame a clock. All include it two clocks later.
module totals
  import rig_pkg::*;
#(
    parameter int MaxFrame = 192
) (
    input  logic    clk_i,
    input  logic    rst_i,
    input  logic    valid_i,
    /* verilator lint_off UNUSEDSIGNAL */
    input  score_t  score_i,  // Neither the index nor weights beyond MaxFrame are needed.
    /* verilator lint_on UNUSEDSIGNAL */
    output totals_t totals_o
);
  localparam int WeightBits = $clog2(MaxFrame + 1);
  typedef logic [2*WeightBits-1:0] square_t;

  logic [WeightBits-1:0] weight, info_weight;
  square_t square_q, info_square_q;
  logic squares_valid_q;

  assign weight = score_i.bit_errors[WeightBits-1:0];
  assign info_weight = score_i.info_bit_errors[WeightBits-1:0];

  always_ff @(posedge clk_i) begin
    squares_valid_q <= valid_i && weight != '0;
    square_q <= square_t'(weight) * square_t'(weight);
    info_square_q <= square_t'(info_weight) * square_t'(info_weight);

    if (valid_i) begin
      totals_o.frames <= totals_o.frames + 1'b1;
      totals_o.iterations <= totals_o.iterations + count_t'(score_i.outcome.iterations);
    end
    if (valid_i && weight != '0) begin
      totals_o.frame_errors <= totals_o.frame_errors + 1'b1;
      totals_o.bit_errors <= totals_o.bit_errors + count_t'(weight);
      totals_o.info_frame_errors <= totals_o.info_frame_errors + count_t'(info_weight != '0);
      totals_o.info_bit_errors <= totals_o.info_bit_errors + count_t'(info_weight);
      totals_o.undetected <= totals_o.undetected + count_t'(score_i.outcome.converged);
    end
    if (squares_valid_q) begin
      totals_o.squared_bit_errors <= totals_o.squared_bit_errors + count_t'(square_q);
      totals_o.squared_info_bit_errors <= totals_o.squared_info_bit_errors + count_t'(info_square_q);
    end

    if (rst_i) begin
      totals_o <= '0;
      squares_valid_q <= 1'b0;
    end
  end
endmodule
