// The syndrome node SN (Harb 2018, 5.1.2): the seven likeliest sums in which at most one of positions 0 to 9
// leaves its best entry. Latency 3.
//
// As (position, entry), ties go in the order (9,1) (9,2) (9,3) (8,1) (8,2) (7,1) (6,1) (5,1) (4,1). Presorting
// has already put the first entries in order, so two mergers do the sorting.
module nb_syndrome_node
  import nb_pkg::*;
(
    input  logic     clk_i,
    input  message_t changes_i [  Ports],
    input  symbol_t  best_sum_i,
    output couple_t  sums_o    [EcnRows],
    output port_t    owners_o  [EcnRows]   // the position that left its best; all ones for none
);
  typedef struct packed {
    couple_t change;
    port_t   owner;
  } bubble_t;

  function automatic bubble_t bubble(port_t position, int entry);
    return '{change: changes_i[position].others[entry], owner: position};
  endfunction

  bubble_t ninth[2], eighth[2], upper[4], upper_q[4], lower_q[4], merged[5], merged_q[5], leader_q[2];
  bubble_t sorted[EcnRows];
  symbol_t best_sum_q[2];

  always_comb begin
    ninth  = '{bubble(9, 2), bubble(9, 3)};
    eighth = '{bubble(8, 1), bubble(8, 2)};
  end

  nb_merger #(
      .LengthA(2),
      .LengthB(2),
      .Outputs(4),
      .Width  ($bits(bubble_t))
  ) u_upper (
      .a_i    (ninth),
      .b_i    (eighth),
      .items_o(upper)
  );

  nb_merger #(
      .Width($bits(bubble_t))
  ) u_all (
      .a_i    (upper_q),
      .b_i    (lower_q),
      .items_o(merged)
  );

  always_comb begin
    sorted[0] = '{change: '0, owner: '1};
    sorted[1] = leader_q[1];
    for (int row = 2; row < EcnRows; row++) sorted[row] = merged_q[row-2];
  end

  always_ff @(posedge clk_i) begin
    upper_q <= upper;
    lower_q <= '{bubble(7, 1), bubble(6, 1), bubble(5, 1), bubble(4, 1)};
    merged_q <= merged;
    leader_q <= '{bubble(9, 1), leader_q[0]};
    best_sum_q <= '{best_sum_i, best_sum_q[0]};
    for (int row = 0; row < EcnRows; row++) begin
      sums_o[row]   <= '{llr: sorted[row].change.llr, symbol: sorted[row].change.symbol ^ best_sum_q[1]};
      owners_o[row] <= sorted[row].owner;
    end
  end
endmodule
