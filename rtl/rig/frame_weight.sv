// Counts the ones in a frame, which comes Width bits at a time.
//
// weight_o is the frame's total three clocks after its last bits, for that one clock at least.
module frame_weight
  import rig_build_pkg::*;
  import rig_pkg::*;
#(
    parameter int Width = 48
) (
    input  logic                clk_i,
    input  logic                valid_i,
    input  logic                first_i,
    input  logic    [Width-1:0] bits_i,
    output weight_t             weight_o
);
  // The ones of each byte are counted first, then those of each block of eight bytes, and then the frame's.
  localparam int Blocks = (Width + 63) / 64;

  logic [Blocks-1:0][7:0][7:0] byte_weights_q;
  logic [Blocks-1:0][7:0] block_weights_q;
  logic [1:0] valid_q, first_q;

  // A half adder for each pair of bits, and then two adders for each nibble, in all eight bytes at once.
  function automatic logic [63:0] ones_by_byte(logic [63:0] bits);
    logic [63:0] even = bits & {32{2'b01}}, odd = bits >> 1 & {32{2'b01}};
    logic [63:0] weights = (even ^ odd) | (even & odd) << 1;
    weights = added(weights & {16{4'h3}}, weights >> 2 & {16{4'h3}}, 2);
    return added(weights & {8{8'h0F}}, weights >> 4 & {8{8'h0F}}, 3);
  endfunction

  // Adds numbers of this many bits that lie side by side. So short a sum is smaller as logic than on a carry chain.
  function automatic logic [63:0] added(logic [63:0] a, logic [63:0] b, int bits);
    for (int i = 0; i < bits; i++) {a, b} = {a ^ b, (a & b) << 1};
    return a | b;
  endfunction

  always_ff @(posedge clk_i) begin
    valid_q <= {valid_q[0], valid_i};
    first_q <= {first_q[0], first_i};
    if (valid_i) begin
      automatic logic [Blocks-1:0][63:0] blocks = (Blocks * 64)'(bits_i);
      for (int block = 0; block < Blocks; block++) begin
        // Most blocks are all 0, and a simulator saves time by passing over them.
        if (OnlySimulated && blocks[block] == '0) byte_weights_q[block] <= '0;
        else byte_weights_q[block] <= ones_by_byte(blocks[block]);
      end
    end
    if (valid_q[0]) begin
      for (int block = 0; block < Blocks; block++) begin
        automatic logic [6:0] sum = '0;
        if (!OnlySimulated || byte_weights_q[block] != '0) begin
          for (int i = 0; i < 8; i++) sum += 7'(byte_weights_q[block][i][3:0]);
        end
        block_weights_q[block] <= 8'(sum);
      end
    end
    if (valid_q[1]) begin
      automatic weight_t sum = first_q[1] ? '0 : weight_o;
      for (int block = 0; block < Blocks; block++) sum += weight_t'(block_weights_q[block]);
      weight_o <= sum;
    end
  end
endmodule
