// Min-sum in the variable-node shift architecture (Le 2017, 5.3), for the one code in qc_code_pkg.
//
// It follows port contract 1 with the whole frame in a beat, and decides exactly as qc_decoder does. In each
// iteration every bit moves on to the next unit of its block column, with all that it has stored. The checks need
// no change, since a quasi-cyclic code is the same after such a shift.
//
// The word ends up shifted, and is shifted back one place a clock. So after k iterations of c clocks each, a frame
// is offered back 1 + c k + (k mod Z) clocks after it was taken. The next can enter in the clock in which it leaves.
//
// Configuration: 0 the iteration limit, and 1 early stop.
module qc_shift_decoder
  import qc_code_pkg::*;
  import qc_node_pkg::*;
  import qc_shift_pkg::*;
#(
    parameter bit Layered = 1'b1,  // c is the number of layers, and in flooding it is 1.
    parameter bit ShiftsBack = 1'b1  // At 0 the word leaves shifted, as in the thesis. That serves only to count gates.
) (
    input logic clk_i,
    input logic rst_i,

    input logic        cfg_valid_i,
    input logic [23:0] cfg_address_i,
    // No register is that wide, and a frame is always one beat.
    /* verilator lint_off UNUSEDSIGNAL */
    input logic [31:0] cfg_data_i,
    input logic        in_last_i,
    /* verilator lint_on UNUSEDSIGNAL */

    input  logic                 in_valid_i,
    output logic                 in_ready_o,
    input  logic [N*LlrBits-1:0] in_values_i,
    input  logic [          7:0] in_tag_i,

    output logic         out_valid_o,
    input  logic         out_ready_i,
    output logic [N-1:0] out_bits_o,
    output logic         out_last_o,
    output logic [  7:0] out_tag_o,
    output logic [ 15:0] out_iterations_o,
    output logic         out_converged_o
);
  if (Z < 2) begin : g_no_circulants
    $error("Z is %0d, but bits can only shift within a circulant", Z);
  end

  typedef logic [$clog2(Z)-1:0] shift_t;

  // Control

  logic [15:0] limit_q;
  shift_t shift_q;  // how far the word is from its place
  logic early_stop_q, busy_q, load, finished, ends_iteration, advance, retreat;

  // A codeword stays one while it is shifted back, and any other word stays none.
  assign finished = (early_stop_q && out_converged_o) || out_iterations_o == limit_q;
  assign advance = !finished && ends_iteration;
  assign retreat = ShiftsBack && finished && shift_q != '0;
  assign out_valid_o = busy_q && finished && !retreat;
  assign out_last_o = 1'b1;
  assign in_ready_o = !busy_q || (out_valid_o && out_ready_i);
  assign load = in_valid_i && in_ready_o;

  always_ff @(posedge clk_i) begin
    if (cfg_valid_i && cfg_address_i == 24'd0) limit_q <= cfg_data_i[15:0];
    if (cfg_valid_i && cfg_address_i == 24'd1) early_stop_q <= cfg_data_i[0];

    if (in_ready_o) busy_q <= in_valid_i;
    if (rst_i) busy_q <= 1'b0;

    if (advance) out_iterations_o <= out_iterations_o + 1'b1;
    if (advance) shift_q <= shift_q == shift_t'(Z - 1) ? '0 : shift_q + 1'b1;
    if (retreat) shift_q <= shift_q - 1'b1;
    if (load) {out_tag_o, out_iterations_o, shift_q} <= {in_tag_i, 16'd0, shift_t'(0)};
  end

  // The datapath never stops, which spares its registers an enable. Only the word keeps the result.

  llrs_t llrs[Columns];
  plane_t signs[Columns];
  plane_t [Columns-1:0] word_q;

  if (Layered) begin : g_layered
    qc_shift_layered u_datapath (
        .clk_i,
        .load_i      (load),
        .llrs_i      (llrs),
        .last_layer_o(ends_iteration),
        .signs_o     (signs)
    );
  end else begin : g_flooding
    assign ends_iteration = 1'b1;

    qc_shift_flooding u_datapath (
        .clk_i,
        .load_i (load),
        .llrs_i (llrs),
        .signs_o(signs)
    );
  end

  for (genvar column = 0; column < Columns; column++) begin : g_column
    plane_t received;

    assign llrs[column] = in_values_i[column*Z*LlrBits+:Z*LlrBits];
    always_comb for (int unit = 0; unit < Z; unit++) received[unit] = llrs[column][unit][LlrBits-1];

    always_ff @(posedge clk_i) begin
      if (load) word_q[column] <= received;
      else if (advance) word_q[column] <= rotated(signs[column], Onward);
      else if (retreat) word_q[column] <= rotated(word_q[column], 1);
    end
  end

  assign out_bits_o = word_q;

  qc_ring_syndrome u_syndrome (
      .word_i    (word_q),
      .codeword_o(out_converged_o)
  );

`ifdef RIG_ASSERTIONS
  stream_checker #(
      .Width(N + 25)
  ) u_output_rules (
      .*,
      .valid_i(out_valid_o),
      .ready_i(out_ready_i),
      .data_i ({out_bits_o, out_tag_o, out_iterations_o, out_converged_o})
  );

  a_frame_is_one_beat :
  assert property (@(posedge clk_i) disable iff (rst_i) load |-> in_last_i);
  a_the_word_moves_a_place_an_iteration :
  assert property (@(posedge clk_i) disable iff (rst_i)
      busy_q && !finished |-> int'(shift_q) == int'(out_iterations_o) % Z);
  a_shifting_back_keeps_the_verdict :
  assert property (@(posedge clk_i) disable iff (rst_i) busy_q && retreat |=> $stable(out_converged_o));
`endif
endmodule
