// One of Count items. As a module of its own it maps to plain four-way multiplexers, a LUT each.
module nb_selector #(
    parameter int Count = 4,
    parameter int Width = 11
) (
    input  logic [        Width-1:0] items_i[Count],
    input  logic [$clog2(Count)-1:0] index_i,
    output logic [        Width-1:0] item_o
);
  assign item_o = items_i[index_i];
endmodule
