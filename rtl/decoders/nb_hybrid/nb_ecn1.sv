// ECN1 (Harb 2018, 5.1.2): the six likeliest changes of positions 10 and 11 together. Latency 3.
//
// Rows are the entries of position 10, and columns those of 11. Bubbles (0,0) and (0,1) always lead, since
// position 11 is the less reliable. The other eight are sorted, and ties go row by row.
module nb_ecn1
  import nb_pkg::*;
(
    input  logic     clk_i,
    input  message_t rows_i,
    input  message_t columns_i,
    output couple_t  pair_o   [6]
);
  localparam int Row[8] = '{0, 0, 1, 1, 1, 2, 2, 3};
  localparam int Column[8] = '{2, 3, 0, 1, 2, 0, 1, 0};

  couple_t [ListLength-1:0] rows, columns;
  couple_t bubbles_q[8], lowest[4], leader_q[3];

  assign rows = {rows_i.others, couple_t'(0)};
  assign columns = {columns_i.others, couple_t'(0)};

  always_ff @(posedge clk_i) begin
    for (int i = 0; i < 8; i++) begin
      bubbles_q[i] <= '{
          llr: saturating_sum(rows[Row[i]].llr, columns[Column[i]].llr),
          symbol: rows[Row[i]].symbol ^ columns[Column[i]].symbol
      };
    end
    leader_q <= '{columns[1], leader_q[0], leader_q[1]};
  end

  nb_eight_to_four_sorter u_sorter (
      .clk_i,
      .items_i(bubbles_q),
      .items_o(lowest)
  );

  assign pair_o = '{couple_t'(0), leader_q[2], lowest[0], lowest[1], lowest[2], lowest[3]};

  // A list of changes begins with 0.
  logic unused_best;
  assign unused_best = ^{rows_i.best, columns_i.best};
endmodule
