// The symbol of each bubble as one port sees it: GF multiplication by the inverse coefficient. Latency 2.
//
// Division is linear, so it divides the rows and columns and adds afterwards: 12 multipliers, not 20. Adding
// the port's best symbol takes that back out of the check's sum. Column 0 has symbol 0.
//
// With short_i the bubbles are those of ECN3 or ECN4. Each of the four that these lack repeats the first symbol
// of its row, so it is never the first to have a symbol.
module nb_division
  import nb_pkg::*;
(
    input  logic    clk_i,
    input  symbol_t rows_i   [EcnRows],
    input  symbol_t columns_i[EcnColumns],
    input  logic    short_i,
    input  symbol_t inverse_i,
    input  symbol_t best_i,
    output symbol_t symbols_o[Ecn2Bubbles]
);
  // A column is divided in two halves, a LUT for each bit. The LUT that adds the row has room for both.
  symbol_t rows_q[EcnRows], low_q[EcnColumns], high_q[EcnColumns];
  logic short_q;

  always_ff @(posedge clk_i) begin
    for (int row = 0; row < EcnRows; row++) rows_q[row] <= gf_product(inverse_i, rows_i[row]) ^ best_i;
    {low_q[0], high_q[0]} <= '0;
    for (int column = 1; column < EcnColumns; column++) begin
      low_q[column]  <= gf_product(inverse_i, columns_i[column] & 6'b000111);
      high_q[column] <= gf_product(inverse_i, columns_i[column] & 6'b111000);
    end
    short_q <= short_i;
  end

  for (genvar row = 0; row < EcnRows; row++) begin : g_row
    for (genvar column = 0; column < Ecn2RowLengths[row]; column++) begin : g_column
      localparam int Bubble = first_in_row(Ecn2Bubbles, row) + column;
      localparam bit Ecn2Only = column >= Ecn34RowLengths[row];

      always_ff @(posedge clk_i) begin
        symbols_o[Bubble] <= rows_q[row] ^ (Ecn2Only && short_q ? '0 : low_q[column] ^ high_q[column]);
      end
    end
  end
endmodule
