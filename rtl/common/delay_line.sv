// Delays a word and its valid flag by Depth enabled clocks. Reset clears only the flags.
module delay_line #(
    parameter int Width = 8,
    parameter int Depth = 2
) (
    input  logic             clk_i,
    input  logic             rst_i,
    input  logic             enable_i,
    input  logic             valid_i,
    input  logic [Width-1:0] data_i,
    output logic             valid_o,
    output logic [Width-1:0] data_o
);
  logic [Depth-1:0] valid_q;
  logic [Depth-1:0][Width-1:0] data_q;

  always_ff @(posedge clk_i) begin
    if (rst_i) valid_q <= '0;
    else if (enable_i) valid_q <= Depth'({valid_q, valid_i});
    if (enable_i) data_q <= (Depth * Width)'({data_q, data_i});
  end

  assign valid_o = valid_q[Depth-1];
  assign data_o  = data_q[Depth-1];
endmodule
