// Says when the op that ends a group may be issued.
//
// The check nodes and the queue can hold one complete group while an earlier one leaves, at an op a clock. So a
// group may end once the one before it has begun to leave. All that happens some clocks after the issue, but
// always the same number. This module runs ahead of it by that number, and so loses no clock.
module qc_group_pacer #(
    parameter int CountBits = 6
) (
    input  logic clk_i,
    input  logic rst_i,
    input  logic issue_i,   // of an op that will be written
    input  logic ends_i,    // That op ends its group.
    output logic may_end_o
);
  typedef logic [CountBits-1:0] count_t;

  count_t gathered_q;  // ops of the group that is being issued
  count_t busy_q;  // clocks until all complete groups have left
  count_t waiting_q;  // clocks until the last of them has begun to leave

  assign may_end_o = waiting_q == '0;

  always_ff @(posedge clk_i) begin
    if (issue_i && ends_i) begin
      {gathered_q, busy_q, waiting_q} <= {count_t'(0), busy_q + gathered_q, busy_q};
    end else begin
      gathered_q <= gathered_q + count_t'(issue_i);
      busy_q <= busy_q - count_t'(busy_q != '0);
      waiting_q <= waiting_q - count_t'(!may_end_o);
    end
    if (rst_i) {gathered_q, busy_q, waiting_q} <= '0;
  end
endmodule
