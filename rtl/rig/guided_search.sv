// Counts how many of a table's ascending thresholds each of four 32-bit draws reaches.
//
// A draw's top bits pick a cell of the guide, and one comparison with the cell's first threshold settles nearly
// every draw. Only one that passes the first of several is scanned on through the table, for three clocks and
// one for each further threshold that it meets. stalled_o is high meanwhile, and step_i must stay low. There
// are eight times as many cells as thresholds, so that is rare for any table.
//
// counts_o follows draws_i by three steps, and holds once stalled_o is low. Draws without valid_i never stall.
module guided_search
  import rig_pkg::*;
(
    input  logic                                    clk_i,
    input  logic                                    rst_i,
    input  table_write_t                            table_write_i,
    input  guide_write_t                            guide_write_i,
    input  logic                                    from_bins_i,
    input  logic                                    step_i,
    input  logic                                    valid_i,
    input  threefry_pkg::block_t                    draws_i,
    output reached_t             [DrawsPerCall-1:0] counts_o,
    output logic                                    stalled_o
);
  guide_cell_t [DrawsPerCall-1:0] stored, cells_q;
  threefry_pkg::block_t looked_up_q, compared_q, settled_q;  // the draws, stage by stage
  logic [1:0] valid_q;
  logic [DrawsPerCall-1:0] unsettled_q;

  for (genvar pair = 0; pair < DrawsPerCall / 2; pair++) begin : g_pair
    guide_memory u_guide (
        .clk_i,
        .write_i    (guide_write_i),
        .read_i     (step_i),
        .addresses_i({draws_i[2*pair+1][31-:CellBits], draws_i[2*pair][31-:CellBits]}),
        .cells_o    (stored[2*pair+:2])
    );
  end

  // The scan takes the unsettled draws in turn. It reads a threshold in every clock, ahead of its comparisons.

  logic [1:0] scanned;
  logic [2:0] scanning_q;  // A threshold has been read, registered and compared.
  logic [7:0] number, number_q;
  logic [31:0] threshold, scanned_draw_q;
  logic passed_q, goes_on;

  always_comb begin
    scanned = '0;
    for (int i = DrawsPerCall - 1; i >= 0; i--) if (unsettled_q[i]) scanned = 2'(i);
  end

  assign stalled_o = unsettled_q != '0;
  assign number = scanning_q[0] ? number_q : counts_o[scanned][7:0];
  assign goes_on = passed_q && counts_o[scanned] != thresholds_in_table(from_bins_i);

  threshold_table u_thresholds (
      .clk_i,
      .table_write_i,
      .from_bins_i,
      .read_i     (stalled_o),
      .number_i   (number),
      .threshold_o(threshold)
  );

  always_ff @(posedge clk_i) begin
    if (stalled_o) begin
      number_q <= number + 1'b1;
      scanned_draw_q <= settled_q[scanned];
      passed_q <= scanned_draw_q >= threshold;
      scanning_q <= {scanning_q[1:0], 1'b1};
      if (scanning_q[2] && goes_on) begin
        counts_o[scanned] <= counts_o[scanned] + 1'b1;
      end else if (scanning_q[2]) begin
        unsettled_q[scanned] <= 1'b0;
        scanning_q <= '0;
      end
    end else if (step_i) begin
      // After a gap that spans a whole segment, the later draws of its call are not used.
      automatic logic needed = valid_q[1];
      for (int i = 0; i < DrawsPerCall; i++) begin
        automatic logic reached = !cells_q[i].empty && compared_q[i][31-CellBits:0] >= cells_q[i].threshold;
        counts_o[i] <= cells_q[i].below + reached_t'(reached);
        unsettled_q[i] <= needed && reached && cells_q[i].crowded;
        if (!uses_bins(from_bins_i) && cells_q[i].below[8]) needed = 1'b0;
      end
    end

    if (step_i) begin
      valid_q <= {valid_q[0], valid_i};
      cells_q <= stored;
      {settled_q, compared_q, looked_up_q} <= {compared_q, looked_up_q, draws_i};
    end

    // Resetting the draws also keeps them in registers, which are plentiful, and out of shift-register LUTs.
    if (rst_i) {valid_q, unsettled_q, scanning_q, looked_up_q} <= '0;
  end

`ifdef RIG_ASSERTIONS
  assert property (@(posedge clk_i) disable iff (rst_i) !(stalled_o && step_i));
`endif
endmodule
