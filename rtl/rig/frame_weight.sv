// Counts the ones in a frame, beat by beat.
//
// weight_o is the frame's total two clocks after its last beat, for that one clock at least.
module frame_weight
  import rig_pkg::*;
#(
    parameter int Width = 48
) (
    input  logic             clk_i,
    input  logic             valid_i,
    input  logic             first_i,
    input  logic [Width-1:0] bits_i,
    output length_t          weight_o
);
  localparam int GroupBits = 32;
  localparam int Groups = (Width + GroupBits - 1) / GroupBits;

  logic [Groups-1:0][GroupBits-1:0] groups;
  logic [Groups-1:0][7:0] group_weights_q;
  logic valid_q, first_q;

  assign groups = (Groups * GroupBits)'(bits_i);

  always_ff @(posedge clk_i) begin
    valid_q <= valid_i;
    first_q <= first_i;
    if (valid_i) begin
      for (int i = 0; i < Groups; i++) group_weights_q[i] <= 8'($countones(groups[i]));
    end
    if (valid_q) begin
      automatic length_t sum = first_q ? '0 : weight_o;
      for (int i = 0; i < Groups; i++) sum += length_t'(group_weights_q[i]);
      weight_o <= sum;
    end
  end
endmodule
