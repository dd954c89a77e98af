// Picks one of many words. Combinational. A number past the last word gives any of them.
//
// It is a tree of four-way choices, each of which fills a six-input LUT. Synthesis finds a larger one for a
// plain index, so each choice is a module of its own.
module word_selector #(
    parameter  int Width      = 8,
    parameter  int Words      = 5,
    localparam int NumberBits = Words > 1 ? $clog2(Words) : 1
) (
    input  logic [     Words-1:0][Width-1:0] words_i,
    /* verilator lint_off UNUSEDSIGNAL */
    input  logic [NumberBits-1:0]            number_i,  // One word leaves no choice.
    /* verilator lint_on UNUSEDSIGNAL */
    output logic [     Width-1:0]            word_o
);
  localparam int Levels = ($clog2(Words) + 1) / 2;

  // Level 0 is the words themselves.
  for (genvar level = 0; level <= Levels; level++) begin : g_level
    localparam int Count = (Words + 4 ** level - 1) / 4 ** level;

    logic [Count-1:0][Width-1:0] words;

    if (level == 0) begin : g_given
      assign words = words_i;
    end else begin : g_chosen
      localparam int Below = (Words + 4 ** (level - 1) - 1) / 4 ** (level - 1);

      for (genvar word = 0; word < Count; word++) begin : g_word
        localparam int Choices = Below - 4 * word < 4 ? Below - 4 * word : 4;

        word_choice #(
            .Width  (Width),
            .Choices(Choices)
        ) u_choice (
            .words_i (g_level[level-1].words[4*word+:Choices]),
            .number_i(2'(number_i >> 2 * (level - 1))),
            .word_o  (words[word])
        );
      end
    end
  end

  assign word_o = g_level[Levels].words;
endmodule
