// ECN2, or with 16 bubbles ECN3 and ECN4 (Harb 2018, 5.1.2): the LLR of each bubble, unsorted. Latency 1.
//
// Row 0 and column 0 have LLR 0. The bubbles' symbols are added in nb_division, where that costs less.
module nb_ecn
  import nb_pkg::*;
#(
    parameter  int Bubbles = Ecn2Bubbles,
    localparam int Columns = row_length(Bubbles, 0)
) (
    input  logic    clk_i,
    input  couple_t rows_i   [EcnRows],
    input  couple_t columns_i[Columns],
    output llr_t    llrs_o   [Bubbles]
);
  for (genvar row = 0; row < EcnRows; row++) begin : g_row
    for (genvar column = 0; column < row_length(Bubbles, row); column++) begin : g_column
      localparam int Bubble = first_in_row(Bubbles, row) + column;

      always_ff @(posedge clk_i) begin
        llrs_o[Bubble] <= saturating_sum(row == 0 ? '0 : rows_i[row].llr, column == 0 ? '0 : columns_i[column].llr);
      end
    end
  end
endmodule
