// The Outputs lowest of Inputs items, in order, by comparing all pairs at once. Combinational.
//
// An item's key is its top KeyBits, which are at least four. The earlier item wins a tie.
module nb_sorter #(
    parameter  int Inputs    = 4,
    parameter  int Outputs   = 4,
    parameter  int KeyBits   = 5,
    parameter  int Width     = 11,
    localparam int IndexBits = $clog2(Inputs)
) (
    input  logic [    Width-1:0] items_i[ Inputs],
    output logic [    Width-1:0] items_o[Outputs],
    output logic [IndexBits-1:0] index_o[Outputs]
);
  localparam int Key = Width - KeyBits;

  logic overtakes[Inputs][Inputs];  // by the late item, and then the early one

  for (genvar late = 0; late < Inputs; late++) begin : g_late
    for (genvar early = 0; early < Inputs; early++) begin : g_early
      if (early < late) begin : g_compared
        // Keeping the verdict on the low three bits makes a comparison two LUTs, and not a carry chain.
        (* keep *) logic by_low_bits, by_key;

        assign by_low_bits = items_i[late][Key+:3] < items_i[early][Key+:3];
        assign by_key = {items_i[late][Width-1:Key+3], 1'b0} < {items_i[early][Width-1:Key+3], by_low_bits};
        assign overtakes[late][early] = by_key;
      end else begin : g_unused
        assign overtakes[late][early] = 1'b0;
      end
    end
  end

  // One-hot, so that counting is plain logic and takes no carry chain.
  logic [Outputs-1:0] rank[Inputs];

  always_comb begin
    for (int i = 0; i < Inputs; i++) rank[i] = Outputs'(1);
    for (int early = 0; early < Inputs; early++) begin
      for (int late = early + 1; late < Inputs; late++) begin
        rank[early] = overtakes[late][early] ? rank[early] << 1 : rank[early];
        rank[late]  = overtakes[late][early] ? rank[late] : rank[late] << 1;
      end
    end
  end

  always_comb begin
    for (int place = 0; place < Outputs; place++) begin
      index_o[place] = '0;
      for (int i = 0; i < Inputs; i++) index_o[place] |= IndexBits'(i) & {IndexBits{rank[i][place]}};
    end
  end

  for (genvar place = 0; place < Outputs; place++) begin : g_place
    nb_selector #(Inputs, Width) u_selector (
        .items_i,
        .index_i(index_o[place]),
        .item_o (items_o[place])
    );
  end
endmodule
