// Picks one of up to four words, for word_selector. Combinational. A number past the last word gives the last.
module word_choice #(
    parameter int Width   = 8,
    parameter int Choices = 4
) (
    input  logic [Choices-1:0][Width-1:0] words_i,
    input  logic [        1:0]            number_i,
    output logic [  Width-1:0]            word_o
);
  always_comb begin
    word_o = words_i[Choices-1];
    for (int i = 0; i < Choices - 1; i++) if (int'(number_i) == i) word_o = words_i[i];
  end
endmodule
