// Whether a is less than b, as plain logic: for so few bits that is smaller and quicker than a carry chain.
module ems_comparator #(
    parameter int Width = 7
) (
    input  logic [Width-1:0] a_i,
    input  logic [Width-1:0] b_i,
    output logic             less_o
);
  always_comb begin
    less_o = 1'b0;
    for (int i = 0; i < Width; i++) if (a_i[i] != b_i[i]) less_o = b_i[i];
  end
endmodule
