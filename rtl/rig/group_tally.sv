// What one group has counted in a run: its frames, iterations, channel errors, histogram and signature.
//
// The failures are not among them, since one list and one set of totals serve all groups. clear_i zeroes the
// counts, and the histogram is ready again when clearing_o falls. A frame's hash comes from the chip's generators.
module group_tally
  import rig_pkg::*;
(
    input  logic clk_i,
    input  logic rst_i,
    input  logic clear_i,
    output logic clearing_o,

    input logic     scored_i,
    input logic     failed_i,
    input outcome_t outcome_i,
    input digest_t  input_digest_i,
    input digest_t  error_digest_i,
    input weight_t  channel_errors_i, // They are added in every clock.

    output logic                        hash_valid_o,
    input  logic                        hash_ready_i,
    output threefry_pkg::block_t        hash_counter_o,
    input  logic                        hashed_i,
    input  logic                 [63:0] hash_i,

    input  logic   [HistogramBits-1:0] histogram_bin_i,
    output logic   [HistogramBits-1:0] histogram_top_o,
    output tally_t                     tally_o
);
  histogram u_histogram (
      .clk_i,
      .rst_i,
      .clear_i,
      .clearing_o,
      .valid_i     (scored_i && !failed_i),
      .iterations_i(outcome_i.iterations),
      .read_bin_i  (histogram_bin_i),
      .count_o     (tally_o.histogram_count),
      .top_o       (histogram_top_o)
  );

  signature u_signature (
      .*,
      .rst_i      (clear_i),
      .valid_i    (scored_i),
      .signature_o(tally_o.signature)
  );

  count_t frames_q, iterations_q, channel_errors_q;
  weight_t new_channel_errors_q;

  assign {tally_o.frames, tally_o.iterations, tally_o.channel_errors} = {frames_q, iterations_q, channel_errors_q};

  always_ff @(posedge clk_i) begin
    if (scored_i) begin
      frames_q <= frames_q + 1'b1;
      iterations_q <= iterations_q + count_t'(outcome_i.iterations);
    end
    new_channel_errors_q <= channel_errors_i;
    channel_errors_q <= channel_errors_q + count_t'(new_channel_errors_q);
    if (clear_i) {frames_q, iterations_q, channel_errors_q, new_channel_errors_q} <= '0;
  end
endmodule
