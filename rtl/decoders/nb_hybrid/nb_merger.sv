// The Outputs lowest items of two sorted lists, in order, with all comparisons at once. Combinational.
//
// An item's key is its top KeyBits, which are at least four. List a wins a tie.
module nb_merger #(
    parameter int LengthA = 4,
    parameter int LengthB = 4,
    parameter int Outputs = 5,
    parameter int KeyBits = 5,
    parameter int Width   = 11
) (
    input  logic [Width-1:0] a_i    [LengthA],
    input  logic [Width-1:0] b_i    [LengthB],
    output logic [Width-1:0] items_o[Outputs]
);
  localparam int Key = Width - KeyBits;
  localparam bit Paired = Outputs >= 5 && LengthA >= 4 && LengthB >= 4;

  // Whether a[i] comes before b[j]. Past its end, a list comes last.
  logic leads[Outputs][Outputs];

  for (genvar i = 0; i < Outputs; i++) begin : g_a
    for (genvar j = 0; j < Outputs; j++) begin : g_b
      if (i < LengthA && j < LengthB && i + j < Outputs) begin : g_compared
        // Keeping the verdict on the low three bits makes a comparison two LUTs, and not a carry chain.
        (* keep *) logic by_low_bits, by_key;

        assign by_low_bits = a_i[i][Key+:3] <= b_i[j][Key+:3];
        assign by_key = {a_i[i][Width-1:Key+3], 1'b0} < {b_i[j][Width-1:Key+3], by_low_bits};
        assign leads[i][j] = by_key;
      end else begin : g_known
        assign leads[i][j] = j >= LengthB;
      end
    end
  end

  for (genvar place = 0; place < Outputs; place++) begin : g_place
    if (!Paired || place < 3 || place > 4) begin : g_alone
      localparam int FromA = place < LengthA ? place + 1 : LengthA;
      localparam int FromB = place < LengthB ? place + 1 : LengthB;
      localparam int IndexBits = $clog2(FromA + FromB);

      logic [Width-1:0] candidates[FromA+FromB];
      logic [IndexBits-1:0] index;

      // An item lands here if just enough of the other list comes before it.
      always_comb begin
        index = '0;
        for (int i = 0; i < FromA; i++) begin
          candidates[i] = a_i[i];
          if (leads[i][place-i] && (i == place || !leads[i][place-i-1])) index |= IndexBits'(i);
        end
        for (int j = 0; j < FromB; j++) begin
          candidates[FromA+j] = b_i[j];
          if (!leads[place-j][j] && (j == place || leads[place-j-1][j])) index |= IndexBits'(FromA + j);
        end
      end

      nb_selector #(FromA + FromB, Width) u_selector (
          .items_i(candidates),
          .index_i(index),
          .item_o (items_o[place])
      );
    end
  end

  // As in Batcher's odd-even merge, places 3 and 4 hold the third of the even-numbered items and the second of the
  // odd-numbered ones, in either order. Selecting those first takes four LUTs for each bit, and not six.
  if (Paired) begin : g_pair
    logic [Width-1:0] evens[4], odds[4], even, odd, fifths[4];
    logic [1:0] even_index, odd_index, fifth_index;
    (* keep *) logic even_first;

    assign evens = '{a_i[0], a_i[2], b_i[0], b_i[2]};
    assign odds = '{a_i[1], a_i[3], b_i[1], b_i[3]};
    assign even_index = !leads[0][2] ? 2'd0 : leads[2][0] ? 2'd2 : leads[2][2] ? 2'd1 : 2'd3;
    assign odd_index = leads[3][1] ? 2'd1 : !leads[1][3] ? 2'd3 : leads[1][1] ? 2'd2 : 2'd0;

    nb_selector #(4, Width) u_even (
        .items_i(evens),
        .index_i(even_index),
        .item_o (even)
    );
    nb_selector #(4, Width) u_odd (
        .items_i(odds),
        .index_i(odd_index),
        .item_o (odd)
    );

    // The even item comes first if list a fills an odd number of the first four places.
    assign even_first = leads[0][3] ^ leads[1][2] ^ leads[2][1] ^ leads[3][0];
    assign items_o[3] = even_first ? even : odd;

    // A list's fifth item lands in place 4 only if that list fills all five. A shorter list never does.
    assign fifths = '{even, odd, a_i[4%LengthA], b_i[4%LengthB]};
    assign fifth_index = leads[4][0] ? 2'd2 : !leads[0][4] ? 2'd3 : {1'b0, even_first};

    nb_selector #(4, Width) u_fifth (
        .items_i(fifths),
        .index_i(fifth_index),
        .item_o (items_o[4])
    );
  end
endmodule
