// One copy of the gap thresholds and the bin thresholds. threshold_o follows number_i by two clocks.
module threshold_table
  import rig_pkg::*;
(
    input  logic                clk_i,
    input  table_write_t        table_write_i,
    input  logic                from_bins_i,
    input  logic                read_i,
    input  logic         [ 7:0] number_i,
    output logic         [31:0] threshold_o
);
  logic writes_bins;
  logic [31:0] stored;

  assign writes_bins = writes_to(table_write_i, TargetBins);

  table_memory #(
      .Width     (32),
      .Depth     (2 * SegmentBits),
      .InBlockRam(1'b1)
  ) u_memory (
      .clk_i,
      .write_i        (writes_bins || writes_to(table_write_i, TargetThresholds)),
      .write_address_i({writes_bins, table_write_i.address[7:0]}),
      .data_i         (table_write_i.data),
      .read_i,
      .read_address_i ({uses_bins(from_bins_i), number_i}),
      .data_o         (stored)
  );

  always_ff @(posedge clk_i) threshold_o <= stored;
endmodule
