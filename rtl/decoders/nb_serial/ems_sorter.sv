// The sorter with redundancy elimination (Harb 2018, 3.2.1.1). It takes a candidate a clock, and keeps the cheapest.
//
// A symbol must not come again at a lower sum, so one that is there already is simply dropped. Equal sums stay in
// the order in which they came.
module ems_sorter
  import ems_code_pkg::*;
  import ems_pkg::*;
(
    input  logic                           clk_i,
    input  logic                           clear_i,
    input  candidate_t                     candidate_i,
    output candidate_t [MessageLength-1:0] sorted_o
);
  logic [MessageLength-1:0] is_cheaper, is_same, moves;

  for (genvar place = 0; place < MessageLength; place++) begin : g_place
    ems_comparator u_comparator (
        .a_i   (candidate_i.sum),
        .b_i   (sorted_o[place].sum),
        .less_o(is_cheaper[place])
    );

    assign is_same[place] = sorted_o[place].valid && sorted_o[place].symbol == candidate_i.symbol;
    assign moves[place]   = is_cheaper[place] || !sorted_o[place].valid;
  end

  always_ff @(posedge clk_i) begin
    if (candidate_i.valid && is_same == '0) begin
      if (moves[0]) sorted_o[0] <= candidate_i;
      for (int place = 1; place < MessageLength; place++) begin
        if (moves[place]) sorted_o[place] <= moves[place-1] ? sorted_o[place-1] : candidate_i;
      end
    end
    if (clear_i) for (int place = 0; place < MessageLength; place++) sorted_o[place].valid <= 1'b0;
  end
endmodule
