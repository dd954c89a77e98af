// Adds each failed frame's score to the 64-bit totals, one frame a clock. All include it four clocks later.
module totals
  import rig_pkg::*;
(
    input  logic    clk_i,
    input  logic    rst_i,
    input  logic    valid_i,
    /* verilator lint_off UNUSEDSIGNAL */
    input  score_t  score_i,  // Neither the index nor the iterations are needed.
    /* verilator lint_on UNUSEDSIGNAL */
    output totals_t totals_o
);
  typedef logic [2*$bits(weight_t)-1:0] square_t;

  weight_t weight_q, info_weight_q;
  // A DSP block needs a register behind its multiplier, and another at its output.
  square_t product_q, info_product_q, square_q, info_square_q;
  logic valid_q, converged_q, products_valid_q, squares_valid_q;

  always_ff @(posedge clk_i) begin
    {valid_q, products_valid_q, squares_valid_q} <= {valid_i, valid_q, products_valid_q};
    if (valid_i) begin
      {weight_q, info_weight_q} <= {score_i.bit_errors, score_i.info_bit_errors};
      converged_q <= score_i.outcome.converged;
    end

    if (valid_q) begin
      product_q <= square_t'(weight_q) * square_t'(weight_q);
      info_product_q <= square_t'(info_weight_q) * square_t'(info_weight_q);
      totals_o.frame_errors <= totals_o.frame_errors + 1'b1;
      totals_o.bit_errors <= totals_o.bit_errors + count_t'(weight_q);
      totals_o.info_frame_errors <= totals_o.info_frame_errors + count_t'(info_weight_q != '0);
      totals_o.info_bit_errors <= totals_o.info_bit_errors + count_t'(info_weight_q);
      totals_o.undetected <= totals_o.undetected + count_t'(converged_q);
    end
    if (products_valid_q) begin
      square_q <= product_q;
      info_square_q <= info_product_q;
    end
    if (squares_valid_q) begin
      totals_o.squared_bit_errors <= totals_o.squared_bit_errors + count_t'(square_q);
      totals_o.squared_info_bit_errors <= totals_o.squared_info_bit_errors + count_t'(info_square_q);
    end

    if (rst_i) {totals_o, valid_q, products_valid_q, squares_valid_q} <= '0;
  end
endmodule
