// Fills the guides of all guided_search modules from the thresholds that the host wrote.
//
// The host knows nothing of guides. When wanted_i finds them out of date, after a new table or for the other
// source, this walks through the cells and the thresholds together. That takes up to 2,820 clocks. ready_o says
// that they are current.
module guide_builder
  import rig_pkg::*;
(
    input  logic         clk_i,
    input  logic         rst_i,
    input  table_write_t table_write_i,
    input  logic         from_bins_i,
    input  logic         wanted_i,
    output logic         ready_o,
    output guide_write_t guide_write_o
);
  logic stale_q, building_q, for_bins_q, inside_cell, low_bits_zero;
  logic [1:0] fetching_q;  // A new threshold takes two clocks to arrive.
  logic [31:0] threshold;
  logic [CellBits-1:0] cell_q;
  reached_t number_q;
  guide_cell_t content_q;

  threshold_table u_thresholds (
      .clk_i,
      .table_write_i,
      .from_bins_i(for_bins_q),
      .read_i     (building_q),
      .number_i   (number_q[7:0]),
      .threshold_o(threshold)
  );

  assign ready_o = !stale_q && !building_q && !guide_write_o.valid && for_bins_q == from_bins_i;
  assign inside_cell = number_q != thresholds_in_table(for_bins_q) && threshold[31-:CellBits] == cell_q;
  assign low_bits_zero = threshold[31-CellBits:0] == '0;

  always_ff @(posedge clk_i) begin
    fetching_q <= fetching_q >> 1;
    guide_write_o.valid <= 1'b0;

    if (!building_q) begin
      if (wanted_i && (stale_q || for_bins_q != from_bins_i)) begin
        {building_q, stale_q, for_bins_q} <= {1'b1, 1'b0, from_bins_i};
      end
      {cell_q, number_q} <= '0;
      {content_q.below, content_q.crowded, content_q.empty} <= {reached_t'(0), 1'b0, 1'b1};
      fetching_q <= '1;
    end else if (!fetching_q[0] && inside_cell) begin
      if (!content_q.empty) content_q.crowded <= 1'b1;
      else if (low_bits_zero) content_q.below <= number_q + 1'b1;
      else {content_q.empty, content_q.threshold} <= {1'b0, threshold[31-CellBits:0]};
      number_q   <= number_q + 1'b1;
      fetching_q <= '1;
    end else if (!fetching_q[0]) begin
      guide_write_o <= '{valid: 1'b1, address: cell_q, content: content_q};
      {content_q.below, content_q.crowded, content_q.empty} <= {number_q, 1'b0, 1'b1};
      cell_q <= cell_q + 1'b1;
      building_q <= cell_q != '1;
    end

    if (rst_i || writes_to(table_write_i, TargetThresholds) || writes_to(table_write_i, TargetBins)) begin
      {building_q, stale_q} <= {1'b0, 1'b1};
    end
  end
endmodule
