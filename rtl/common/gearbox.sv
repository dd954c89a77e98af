// Cuts a stream of InWidth-bit words into OutWidth-bit words, lowest bit first.
//
// Valid/ready on both sides. If flush_i is high when a word leaves, the bits left over are dropped, so the
// next word out begins with the next word in. It takes no word in before it needs one.
module gearbox #(
    parameter int InWidth  = 8,
    parameter int OutWidth = 6
) (
    input  logic                clk_i,
    input  logic                rst_i,
    input  logic                in_valid_i,
    output logic                in_ready_o,
    input  logic [ InWidth-1:0] in_data_i,
    output logic                out_valid_o,
    input  logic                out_ready_i,
    input  logic                flush_i,
    output logic [OutWidth-1:0] out_data_o
);
  // The fill is counted in the largest unit that divides both widths, which keeps the shifter small.
  localparam int Unit = arithmetic_pkg::greatest_common_divisor(InWidth, OutWidth);
  localparam int Capacity = InWidth + OutWidth - Unit;
  typedef logic [$clog2(Capacity/Unit+1)-1:0] fill_t;

  logic [Capacity-1:0] bits_q, bits_kept;
  fill_t fill_q, fill_kept;
  logic moving, has_room;

  assign out_valid_o = fill_q >= fill_t'(OutWidth / Unit);
  assign out_data_o = bits_q[OutWidth-1:0];
  assign moving = !out_valid_o || out_ready_i;
  assign has_room = fill_kept < fill_t'(OutWidth / Unit);
  assign in_ready_o = moving && has_room;

  // What is kept once the word on offer has left. out_ready_i comes late, so it only enables the registers.
  always_comb begin
    bits_kept = bits_q;
    fill_kept = fill_q;
    if (out_valid_o) begin
      bits_kept = flush_i ? '0 : bits_q >> OutWidth;
      fill_kept = flush_i ? '0 : fill_q - fill_t'(OutWidth / Unit);
    end
  end

  always_ff @(posedge clk_i) begin
    if (rst_i) begin
      bits_q <= '0;
      fill_q <= '0;
    end else if (moving && in_valid_i && has_room) begin
      automatic logic [Capacity-1:0] placed = Capacity'(in_data_i);
      for (int b = 0; b < $clog2(OutWidth / Unit); b++) if (fill_kept[b]) placed <<= Unit * 2 ** b;
      bits_q <= bits_kept | placed;
      fill_q <= fill_kept + fill_t'(InWidth / Unit);
    end else if (moving) begin
      bits_q <= bits_kept;
      fill_q <= fill_kept;
    end
  end

`ifdef RIG_ASSERTIONS
  stream_checker #(
      .Width(OutWidth)
  ) u_output_rules (
      .*,
      .valid_i(out_valid_o),
      .ready_i(out_ready_i),
      .data_i (out_data_o)
  );

  a_the_bits_fit :
  assert property (@(posedge clk_i) disable iff (rst_i) int'(fill_q) * Unit <= Capacity);
`endif
endmodule
