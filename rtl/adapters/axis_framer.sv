// Puts constant words before each frame of a stream, and marks the first transfer. Valid/ready on both sides.
module axis_framer #(
    parameter int                              Width       = 8,
    parameter int                              HeaderWords = 1,
    parameter logic [HeaderWords:0][Width-1:0] Header      = '0  // Word 0 goes first. The top one is unused.
) (
    input  logic             clk_i,
    input  logic             rst_i,
    input  logic             in_valid_i,
    output logic             in_ready_o,
    input  logic [Width-1:0] in_data_i,
    input  logic             in_last_i,
    output logic             out_valid_o,
    input  logic             out_ready_i,
    output logic [Width-1:0] out_data_o,
    output logic             out_first_o,
    output logic             out_last_o
);
  typedef logic [$clog2(HeaderWords+2)-1:0] count_t;

  count_t sent_q;  // of the header's words
  logic   in_header;

  assign in_header   = HeaderWords != 0 && sent_q != count_t'(HeaderWords);
  assign in_ready_o  = out_ready_i && !in_header;
  assign out_valid_o = in_valid_i;
  assign out_data_o  = in_header ? Header[int'(sent_q)] : in_data_i;
  assign out_last_o  = in_last_i && !in_header;

  always_ff @(posedge clk_i) begin
    if (out_valid_o && out_ready_i) begin
      out_first_o <= out_last_o;
      sent_q <= out_last_o ? '0 : sent_q + count_t'(in_header);
    end
    if (rst_i) begin
      out_first_o <= 1'b1;
      sent_q <= '0;
    end
  end

`ifdef RIG_ASSERTIONS
  stream_checker #(
      .Width(Width + 2)
  ) u_output_rules (
      .*,
      .valid_i(out_valid_o),
      .ready_i(out_ready_i),
      .data_i ({out_data_o, out_first_o, out_last_o})
  );
`endif
endmodule
