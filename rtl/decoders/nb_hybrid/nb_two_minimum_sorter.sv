// The two lowest of Inputs items, first and then second (Harb 2018, 4.2). Combinational.
//
// A tree of comparator-swaps finds the first. The second is the lowest of the items that lost to it, one in
// each level, so it takes Inputs + log2(Inputs) - 2 comparators in all. An item's key is its top KeyBits. The
// earlier item wins a tie.
module nb_two_minimum_sorter #(
    parameter int Inputs  = 8,  // a power of two
    parameter int KeyBits = 5,
    parameter int Width   = 11
) (
    input  logic [Width-1:0] items_i [Inputs],
    output logic [Width-1:0] first_o,
    output logic [Width-1:0] second_o
);
  localparam int Levels = $clog2(Inputs);

  if (Inputs < 2 || Inputs != 2 ** Levels) begin : g_bad_inputs
    $error("Inputs is %0d, but must be a power of two from 2 up", Inputs);
  end

  typedef struct packed {
    logic [Width-1:0]             winner;
    logic [Levels-1:0][Width-1:0] losers;    // to the winner, by level
    logic [Levels-1:0]            was_late;  // the winner came after that loser
  } node_t;

  function automatic logic below(logic [KeyBits-1:0] a, logic [KeyBits-1:0] b, logic or_equal);
    return {a, 1'b0} < {b, or_equal};
  endfunction

  node_t nodes[Inputs], early, late;
  logic swap;

  always_comb begin
    for (int i = 0; i < Inputs; i++) nodes[i] = '{winner: items_i[i], default: '0};
    for (int level = 0; level < Levels; level++) begin
      for (int i = 0; i < Inputs >> (level + 1); i++) begin
        early = nodes[2*i];
        late = nodes[2*i+1];
        swap = below(late.winner[Width-1-:KeyBits], early.winner[Width-1-:KeyBits], 1'b0);
        nodes[i] = swap ? late : early;
        nodes[i].losers[level] = swap ? early.winner : late.winner;
        nodes[i].was_late[level] = swap;
      end
    end

    // A loser that came before the winner also came before the losers of all lower levels.
    first_o  = nodes[0].winner;
    second_o = nodes[0].losers[0];
    for (int level = 1; level < Levels; level++) begin
      if (below(nodes[0].losers[level][Width-1-:KeyBits], second_o[Width-1-:KeyBits], nodes[0].was_late[level]))
        second_o = nodes[0].losers[level];
    end
  end
endmodule
