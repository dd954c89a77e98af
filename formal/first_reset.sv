// A proof starts from any state, with a reset in its first clock. More resets may come at any time.
module first_reset (
    input  logic clk_i,
    input  logic reset_i,
    output logic rst_i
);
  logic started_q = 1'b0;

  assign rst_i = reset_i || !started_q;

  always_ff @(posedge clk_i) started_q <= 1'b1;
endmodule
