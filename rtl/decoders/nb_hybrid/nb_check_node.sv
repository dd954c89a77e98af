// The hybrid check node (Harb 2018, 5.1.2), from presorted messages to each port's bubbles. Latency 7.
//
//   clock 1  multiplication
//   2 to 4   the syndrome node on positions 0 to 9, and ECN1 on 10 and 11
//   5        ECN2 (for 0 to 9), ECN3 (for 10) and ECN4 (for 11)
//   6 and 7  each port takes the ECN of its position; decorrelation and division
//
// Port p's bubbles begin at bubbles_o[20 p], in ECN2's shape. The four that ECN3 and ECN4 lack are saturated. They
// never reach a variable node's first five, since row 0's first four and the channel's best all come before them.
module nb_check_node
  import nb_field_pkg::*;
  import nb_pkg::*;
(
    input logic    clk_i,
    input symbol_t best_sum_i,

    // These are in the order of positions.
    input message_t messages_i    [Ports],
    input symbol_t  coefficients_i[Ports],

    // These are in the order of ports.
    input  port_t   positions_i[            Ports],
    input  symbol_t divisors_i [            Ports],  // the coefficients again
    input  symbol_t bests_i    [            Ports],
    output couple_t bubbles_o  [Ports*Ecn2Bubbles],
    output llr_t    offsets_o  [            Ports],
    output llr_t    best_llrs_o[            Ports]   // of the first bubble that has the port's best symbol
);
  // A name's number is the clock after which it is valid.
  message_t changes_1[Ports], changes_4[2];
  symbol_t best_sum_1, rows_5[EcnRows], bests_5[Ports], divisors_4[Ports];
  couple_t sums_4[EcnRows], pair_4[EcnColumns];
  port_t owners_4[EcnRows], owners_5[EcnRows], owners_6[EcnRows], positions_3[Ports], positions_6[Ports];

  always_ff @(posedge clk_i) begin
    best_sum_1 <= best_sum_i;
    for (int row = 0; row < EcnRows; row++) rows_5[row] <= sums_4[row].symbol;
    owners_5 <= owners_4;
    owners_6 <= owners_5;
  end

  nb_multiplication u_multiplication (
      .clk_i,
      .messages_i,
      .coefficients_i,
      .changes_o(changes_1)
  );

  nb_syndrome_node u_syndrome_node (
      .clk_i,
      .changes_i (changes_1),
      .best_sum_i(best_sum_1),
      .sums_o    (sums_4),
      .owners_o  (owners_4)
  );

  nb_ecn1 u_ecn1 (
      .clk_i,
      .rows_i(changes_1[10]),
      .columns_i(changes_1[11]),
      .pair_o(pair_4)
  );

  nb_delay #(2, $bits(
      message_t
  ), 3) u_changes (
      .clk_i,
      .words_i(changes_1[10:11]),
      .words_o(changes_4)
  );
  nb_delay #(Ports, SymbolBits, 5) u_bests (
      .clk_i,
      .words_i(bests_i),
      .words_o(bests_5)
  );
  nb_delay #(Ports, SymbolBits, 4) u_divisors (
      .clk_i,
      .words_i(divisors_i),
      .words_o(divisors_4)
  );
  nb_delay #(Ports, $bits(
      port_t
  ), 3) u_positions (
      .clk_i,
      .words_i(positions_i),
      .words_o(positions_3)
  );
  nb_delay #(Ports, $bits(
      port_t
  ), 3) u_late_positions (
      .clk_i,
      .words_i(positions_3),
      .words_o(positions_6)
  );

  for (genvar ecn = 2; ecn <= 4; ecn++) begin : g_ecn
    localparam int Bubbles = ecn == 2 ? Ecn2Bubbles : Ecn34Bubbles;
    localparam int Columns = row_length(Bubbles, 0);

    couple_t columns_4[Columns];
    symbol_t columns_5[Columns], row_symbols[Bubbles], column_symbols[Bubbles];
    llr_t llrs_5[Bubbles];
    owned_llr_t owned_5[Bubbles], best_5, best_6;

    if (ecn == 2) begin : g_pair
      assign columns_4 = pair_4;
    end else begin : g_other_position
      couple_t [ListLength-1:1] other;

      assign other = changes_4[4-ecn].others;
      assign columns_4 = '{couple_t'(0), other[1], other[2], other[3]};
    end

    nb_ecn #(
        .Bubbles(Bubbles)
    ) u_ecn (
        .clk_i,
        .rows_i(sums_4),
        .columns_i(columns_4),
        .llrs_o(llrs_5)
    );

    always_ff @(posedge clk_i) begin
      for (int i = 0; i < Columns; i++) columns_5[i] <= columns_4[i].symbol;
      best_6 <= best_5;
    end

    for (genvar row = 0; row < EcnRows; row++) begin : g_row
      for (genvar column = 0; column < row_length(Bubbles, row); column++) begin : g_column
        localparam int Bubble = first_in_row(Bubbles, row) + column;

        assign row_symbols[Bubble] = rows_5[row];
        assign column_symbols[Bubble] = columns_5[column];
        assign owned_5[Bubble] = '{llr: llrs_5[Bubble], owner: owners_5[row]};
      end
    end

    // A bubble has a port's best symbol if its row and column cancel, so one search serves all the ECN's ports.
    nb_first_match #(Bubbles, $bits(
        owned_llr_t
    )) u_best (
        .a_i    (row_symbols),
        .b_i    (column_symbols),
        .items_i(owned_5),
        .item_o (best_5)
    );
  end

  for (genvar port = 0; port < Ports; port++) begin : g_port
    logic short_4, short_5, short_6;  // The port takes ECN3 or ECN4.
    logic last_4, last_5, last_6;  // It takes ECN4.
    symbol_t inverse_5, columns_5[EcnColumns], symbols_7[Ecn2Bubbles];
    llr_t llrs_6[Ecn2Bubbles], llrs_7[Ecn2Bubbles];
    owned_llr_t best_6;

    always_ff @(posedge clk_i) begin
      short_4 <= positions_3[port] >= port_t'(SyndromePositions);
      last_4 <= positions_3[port] == port_t'(Ports - 1);
      {short_5, last_5} <= {short_4, last_4};
      {short_6, last_6} <= {short_5, last_5};
      inverse_5 <= symbol_t'(Inverse[divisors_4[port]]);

      for (int i = 0; i < EcnColumns; i++) columns_5[i] <= pair_4[i].symbol;
      for (int i = 1; i < ListLength; i++) begin
        if (short_4) columns_5[i] <= last_4 ? g_ecn[4].columns_4[i].symbol : g_ecn[3].columns_4[i].symbol;
      end
    end

    assign best_6 = !short_6 ? g_ecn[2].best_6 : last_6 ? g_ecn[4].best_6 : g_ecn[3].best_6;

    for (genvar row = 0; row < EcnRows; row++) begin : g_row
      for (genvar column = 0; column < Ecn2RowLengths[row]; column++) begin : g_column
        localparam int Bubble = first_in_row(Ecn2Bubbles, row) + column;
        localparam int Short = first_in_row(Ecn34Bubbles, row) + column;

        llr_t short_llr;

        if (column >= Ecn34RowLengths[row]) begin : g_lacking
          assign short_llr = Saturated;
        end else begin : g_present
          assign short_llr = last_5 ? g_ecn[4].llrs_5[Short] : g_ecn[3].llrs_5[Short];
        end

        // Column 0 is the same in all three.
        always_ff @(posedge clk_i) llrs_6[Bubble] <= column > 0 && short_5 ? short_llr : g_ecn[2].llrs_5[Bubble];

        assign bubbles_o[port*Ecn2Bubbles+Bubble] = '{llr: llrs_7[Bubble], symbol: symbols_7[Bubble]};
      end
    end

    nb_decorrelation u_decorrelation (
        .clk_i,
        .position_i(positions_6[port]),
        .llrs_i    (llrs_6),
        .owners_i  (owners_6),
        .best_i    (best_6),
        .llrs_o    (llrs_7),
        .best_llr_o(best_llrs_o[port]),
        .offset_o  (offsets_o[port])
    );

    nb_division u_division (
        .clk_i,
        .rows_i   (rows_5),
        .columns_i(columns_5),
        .short_i  (short_5),
        .inverse_i(inverse_5),
        .best_i   (bests_5[port]),
        .symbols_o(symbols_7)
    );
  end
endmodule
