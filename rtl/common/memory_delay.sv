// Delays a word by Depth enabled clocks, in a ring of memory. For a long delay that is smaller than registers.
//
// For Depth enabled clocks after a reset, data_o means nothing.
module memory_delay #(
    parameter int Width = 8,
    parameter int Depth = 4
) (
    input  logic             clk_i,
    input  logic             rst_i,
    input  logic             enable_i,
    input  logic [Width-1:0] data_i,
    output logic [Width-1:0] data_o
);
  if (Depth < 2) begin : g_bad_depth
    $error("Depth is %0d, but must be at least 2", Depth);
  end

  typedef logic [$clog2(Depth)-1:0] place_t;

  place_t written_q, read_q;

  always_ff @(posedge clk_i) begin
    if (rst_i) begin
      written_q <= place_t'(Depth - 1);
      read_q <= '0;
    end else if (enable_i) begin
      written_q <= written_q + 1'b1;
      read_q <= read_q + 1'b1;
    end
  end

  table_memory #(
      .Width(Width),
      .Depth(2 ** $bits(place_t))
  ) u_ring (
      .clk_i,
      .write_i        (enable_i),
      .write_address_i(written_q),
      .data_i,
      .read_i         (enable_i),
      .read_address_i (read_q),
      .data_o
  );
endmodule
