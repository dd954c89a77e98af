// Counts how many of 2^Levels ascending thresholds a 32-bit draw reaches, one draw a clock.
//
// It is a binary search with a stage for each level of the tree, and each stage stores only that level's
// thresholds. count_o follows draw_i by Levels enabled clocks. Write the table while no draw is in flight.
module threshold_search #(
    parameter int Levels = 8
) (
    input  logic              clk_i,
    input  logic              write_i,
    input  logic [Levels-1:0] address_i,
    input  logic [      31:0] threshold_i,
    input  logic              enable_i,
    input  logic [      31:0] draw_i,
    output logic [  Levels:0] count_o
);
  if (Levels < 2) begin : g_bad_levels
    $error("Levels is %0d, but must be at least 2", Levels);
  end

  for (genvar level = 0; level < Levels; level++) begin : g_level
    // A level's thresholds are those whose address ends in a 0 and then this many 1s.
    localparam int Below = Levels - 1 - level;

    logic [31:0] draw;
    logic [level:0] path_q;
    logic owns_address;

    assign owns_address = address_i[Below:0] == (Below + 1)'(2 ** Below - 1);

    if (level == 0) begin : g_root
      logic [31:0] threshold_q;
      assign draw = draw_i;
      always_ff @(posedge clk_i) begin
        if (write_i && owns_address) threshold_q <= threshold_i;
        if (enable_i) path_q <= draw >= threshold_q;
      end
    end else begin : g_branch
      logic [31:0] thresholds[2**level];
      always_ff @(posedge clk_i) begin
        if (write_i && owns_address) thresholds[address_i[Levels-1:Below+1]] <= threshold_i;
        if (enable_i) begin
          draw   <= g_level[level-1].draw;
          path_q <= {g_level[level-1].path_q, draw >= thresholds[g_level[level-1].path_q]};
        end
      end
    end
  end

  // The tree has no place for the last threshold.
  logic [31:0] last_threshold_q;
  logic reaches_all_q;

  always_ff @(posedge clk_i) begin
    if (write_i && &address_i) last_threshold_q <= threshold_i;
    if (enable_i) reaches_all_q <= g_level[Levels-1].draw >= last_threshold_q;
  end

  assign count_o = reaches_all_q ? (Levels + 1)'(2 ** Levels) : {1'b0, g_level[Levels-1].path_q};
endmodule
