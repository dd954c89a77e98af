// Sums a non-linear hash of each frame's index, input, errors, iterations and converged flag, modulo 2^64.
//
// The hash is a call to a generator elsewhere. A frame's call is on offer from the clock after valid_i, and must
// have been taken by the clock in which the next frame comes.
module signature
  import rig_pkg::*;
(
    input logic     clk_i,
    input logic     rst_i,
    input logic     valid_i,
    input outcome_t outcome_i,
    input digest_t  input_digest_i,
    input digest_t  error_digest_i,

    output logic                        hash_valid_o,
    input  logic                        hash_ready_i,
    output threefry_pkg::block_t        hash_counter_o,
    input  logic                        hashed_i,
    input  logic                 [63:0] hash_i,

    output count_t signature_o
);
  always_ff @(posedge clk_i) begin
    if (valid_i) begin
      hash_counter_o <= {
        input_digest_i ^ digest_t'({outcome_i.converged, outcome_i.iterations}), error_digest_i ^ outcome_i.index
      };
    end
    hash_valid_o <= valid_i || (hash_valid_o && !hash_ready_i);
    if (hashed_i) signature_o <= signature_o + hash_i;
    if (rst_i) {hash_valid_o, signature_o} <= '0;
  end

`ifdef RIG_ASSERTIONS
  assert property (@(posedge clk_i) disable iff (rst_i) !(valid_i && hash_valid_o && !hash_ready_i));
`endif
endmodule
