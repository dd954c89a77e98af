// PGDBF by the variable-node shift architecture (Le 2017, 5.6), with no random generator.
//
// In each iteration every node moves on to the next unit of its block column, and only the FlippingUnits can
// flip it. With Imprecise, the other units do not even work out an energy (VNSA-IM). The checks need no change,
// since a quasi-cyclic code is the same after such a shift.
//
// The word ends up shifted, and is shifted back one place a clock, which costs far less than a rotator. So a frame
// is offered back 1 + k + (k mod Z) clocks after it was taken, for k iterations. The ports are flip_decoder's.
// Configuration: 0 the iteration limit.
module flip_vnsa_decoder
  import flip_code_pkg::*;
  import flip_pkg::*;
  import flip_variant_pkg::*;
#(
    parameter bit ShiftsBack = 1'b1  // At 0 the word leaves shifted, as in the thesis. That serves only to count gates.
) (
    input logic clk_i,
    input logic rst_i,

    /* verilator lint_off UNUSEDSIGNAL */
    input logic        cfg_valid_i,
    input logic [23:0] cfg_address_i,
    input logic [31:0] cfg_data_i,

    input  logic         in_valid_i,
    output logic         in_ready_o,
    input  logic [N-1:0] in_values_i,
    input  logic         in_last_i,
    input  logic [  7:0] in_tag_i,
    /* verilator lint_on UNUSEDSIGNAL */

    output logic         out_valid_o,
    input  logic         out_ready_i,
    output logic [N-1:0] out_bits_o,
    output logic         out_last_o,
    output logic [  7:0] out_tag_o,
    output logic [ 15:0] out_iterations_o,
    output logic         out_converged_o
);
  typedef logic [$clog2(Z)-1:0] shift_t;

  logic [15:0] limit_q;
  shift_t shift_q;
  logic busy_q, load, finished, in_place;

  // A codeword stays one while it is shifted back.
  assign finished = out_converged_o || out_iterations_o == limit_q;
  assign in_place = finished && (shift_q == '0 || !ShiftsBack);
  assign out_valid_o = busy_q && in_place;
  assign out_last_o = 1'b1;
  assign in_ready_o = !busy_q || (in_place && out_ready_i);
  assign load = in_valid_i && in_ready_o;

  always_ff @(posedge clk_i) begin
    if (rst_i) busy_q <= 1'b0;
    else if (in_ready_o) busy_q <= in_valid_i;

    if (load) begin
      {out_tag_o, out_iterations_o, shift_q} <= {in_tag_i, 16'd0, shift_t'(0)};
    end else if (!finished) begin
      out_iterations_o <= out_iterations_o + 1'b1;
      shift_q <= shift_q == shift_t'(Z - 1) ? '0 : shift_q + 1'b1;
    end else if (!in_place) begin
      shift_q <= shift_q - 1'b1;
    end

    if (cfg_valid_i && cfg_address_i[1:0] == '0) limit_q <= cfg_data_i[15:0];
  end

  plane_t received_q[BlockColumns], word_q[BlockColumns], updated[BlockColumns], syndrome[BlockRows];
  plane_t group_level[Groups][LevelBits];
  plane_t unused_signal[BlockColumns], unused_start[BlockColumns][LevelBits+1];
  logic [LevelBits-1:0] maximum;

  assign unused_signal = '{default: '1};
  assign unused_start  = '{default: '0};

  flip_checks u_checks (
      .word_i    (word_q),
      .syndrome_o(syndrome),
      .codeword_o(out_converged_o)
  );

  flip_energy #(
      .Perturbed(1'b0)
  ) u_energy (
      .state_i      (word_q),
      .syndrome_i   (syndrome),
      .group_level_o(group_level),
      .maximum_i    (maximum),
      .state_o      (updated),
      .allowed_i    (unused_signal),
      .received_i   (received_q),
      .start_i      (unused_start)
  );

  flip_maximum u_maximum (
      .level_i  (group_level),
      .maximum_o(maximum)
  );

  for (genvar column = 0; column < BlockColumns; column++) begin : g_column
    assign out_bits_o[column*Z+:Z] = word_q[column];

    always_ff @(posedge clk_i) begin
      received_q[column] <= load ? in_values_i[column*Z+:Z] : rotate(received_q[column], Z - 1);
      if (load) word_q[column] <= in_values_i[column*Z+:Z];
      else if (!finished) word_q[column] <= rotate(updated[column], Z - 1);
      else if (ShiftsBack && !in_place) word_q[column] <= rotate(word_q[column], 1);
    end
  end
endmodule
