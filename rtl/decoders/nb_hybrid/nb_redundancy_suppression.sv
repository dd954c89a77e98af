// The redundancy suppression RS (Harb 2018, 5.1.2): the first four different symbols of five. Latency 1.
//
// A place that stays empty holds the fifth symbol, saturated.
module nb_redundancy_suppression
  import nb_pkg::*;
(
    input  logic    clk_i,
    input  couple_t five_i[5],
    output couple_t list_o[ListLength]
);
  logic [4:0] place;  // one-hot: where the next new symbol goes
  logic repeated;
  logic [1:0] source[1:ListLength-1];  // for each place, its entry of the five less one
  logic [ListLength-1:1] filled;
  couple_t later[4];

  always_comb begin
    place  = 5'b00010;
    source = '{default: '1};
    filled = '0;
    for (int i = 1; i < 5; i++) begin
      later[i-1] = five_i[i];
      repeated   = 1'b0;
      for (int earlier = 0; earlier < i; earlier++) repeated |= five_i[i].symbol == five_i[earlier].symbol;
      if (!repeated) begin
        for (int k = 1; k < ListLength; k++) if (place[k]) {filled[k], source[k]} = {1'b1, 2'(i - 1)};
        place <<= 1;
      end
    end
  end

  always_ff @(posedge clk_i) begin
    list_o[0] <= five_i[0];
    for (int k = 1; k < ListLength; k++) begin
      list_o[k] <= '{llr: filled[k] ? later[source[k]].llr : Saturated, symbol: later[source[k]].symbol};
    end
  end
endmodule
