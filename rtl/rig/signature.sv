// Sums a non-linear hash of each frame's index, input, errors, iterations and converged flag, modulo 2^64.
//
// It takes a frame a clock. added_o is high in the clock before signature_o includes a frame, which is
// threefry_pkg::Latency clocks after valid_i.
module signature
  import rig_pkg::*;
(
    input  logic     clk_i,
    input  logic     rst_i,
    input  logic     valid_i,
    input  outcome_t outcome_i,
    input  digest_t  input_digest_i,
    input  digest_t  error_digest_i,
    output logic     added_o,
    output count_t   signature_o
);
  logic [threefry_pkg::Latency-1:0] valid_q;
  logic [63:0] hash, unused_hash;

  threefry u_hash (
      .clk_i,
      .enable_i(1'b1),
      .key_i('0),
      .counter_i({
        input_digest_i ^ digest_t'({outcome_i.converged, outcome_i.iterations}), error_digest_i ^ outcome_i.index
      }),
      .random_o({unused_hash, hash})
  );

  assign added_o = valid_q[threefry_pkg::Latency-1];

  always_ff @(posedge clk_i) begin
    if (rst_i) begin
      valid_q <= '0;
      signature_o <= '0;
    end else begin
      valid_q <= {valid_q[threefry_pkg::Latency-2:0], valid_i};
      if (added_o) signature_o <= signature_o + hash;
    end
  end
endmodule
