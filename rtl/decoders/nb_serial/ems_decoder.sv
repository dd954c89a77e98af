// The layered EMS decoder with serial nodes (Harb 2018, chapter 3), for the code in ems_code_pkg: one check node,
// and a variable node on each of its ports.
//
// It follows port contract 1, with one symbol to a beat and one frame at a time.
// Configuration: 0 the iteration limit, 1 the offset.
module ems_decoder
  import ems_code_pkg::*;
  import ems_network_pkg::*;
  import ems_pkg::*;
(
    input logic clk_i,
    input logic rst_i,

    // The contract's ports are wider than this decoder needs.
    /* verilator lint_off UNUSEDSIGNAL */
    input logic        cfg_valid_i,
    input logic [23:0] cfg_address_i,
    input logic [31:0] cfg_data_i,
    /* verilator lint_on UNUSEDSIGNAL */

    input  logic                            in_valid_i,
    output logic                            in_ready_o,
    input  logic [SymbolBits*ValueBits-1:0] in_values_i,
    input  logic                            in_last_i,
    input  logic [                     7:0] in_tag_i,

    output logic                  out_valid_o,
    input  logic                  out_ready_i,
    output logic [SymbolBits-1:0] out_bits_o,
    output logic                  out_last_o,
    output logic [           7:0] out_tag_o,
    output logic [          15:0] out_iterations_o,
    output logic                  out_converged_o
);
  logic [15:0] limit_q;
  cost_t offset_q;

  always_ff @(posedge clk_i) begin
    if (cfg_valid_i && !cfg_address_i[0]) limit_q <= cfg_data_i[15:0];
    if (cfg_valid_i && cfg_address_i[0]) offset_q <= cfg_data_i[CostBits-1:0];
    if (in_valid_i && in_ready_o) out_tag_o <= in_tag_i;
  end

  logic [$clog2(Turns+2)-1:0] turn;
  logic tests, test_fails, test_passes, loads, stores, sends, reads;
  column_t column, task_column, columns_q[Ports];
  symbol_t coefficient;
  port_t port;
  step_t step;
  task_t fetched;
  result_t results[Ports];
  logic [Ports-1:0] is_used_q;

  ems_control u_control (
      .*,
      .limit_i      (limit_q),
      .column_o     (column),
      .turn_o       (turn),
      .tests_o      (tests),
      .test_fails_i (test_fails),
      .test_passes_i(test_passes),
      .loads_o      (loads),
      .stores_o     (stores),
      .port_o       (port),
      .step_o       (step),
      .sends_o      (sends),
      .reads_o      (reads)
  );

  ems_memories u_memories (
      .clk_i,
      .offset_i         (offset_q),
      .receives_i       (in_valid_i && in_ready_o),
      .values_i         (in_values_i),
      .sends_i          (sends),
      .reads_i          (reads),
      .column_i         (column),
      .turn_i           (turn),
      .first_iteration_i(out_iterations_o == '0),
      .decision_o       (out_bits_o),
      .coefficient_o    (coefficient),
      .task_o           (fetched),
      .task_column_o    (task_column),
      .stores_i         (stores && is_used_q[port] && !rst_i),
      .result_i         (results[port]),
      .result_column_i  (columns_q[port])
  );

  // The parity test adds up one check after the other, and ends at the first that fails.

  symbol_t parity, parity_q;
  port_t tested_port_q;
  logic  ends_check;

  assign parity = parity_q ^ gf_product(coefficient, out_bits_o);
  assign ends_check = tests && tested_port_q == port_t'(Ports - 1);
  assign test_fails = ends_check && parity != '0;
  assign test_passes = ends_check && parity == '0 && int'(turn) == Turns + 1;

  always_ff @(posedge clk_i) begin
    parity_q <= tests ? parity : '0;
    tested_port_q <= tests && !ends_check ? tested_port_q + 1'b1 : '0;
  end

  // The nodes

  symbol_t syndrome_q;
  entry_t lists[Ports], answers[Ports];

  always_ff @(posedge clk_i) begin
    if (loads) begin
      syndrome_q <= (port == '0 ? '0 : syndrome_q) ^ gf_product(fetched.coefficient, fetched.message[0].symbol);
      columns_q[port] <= task_column;
      is_used_q[port] <= fetched.coefficient != '0;
    end
  end

  for (genvar own = 0; own < Ports; own++) begin : g_port
    ems_variable_node u_variable_node (
        .clk_i,
        .load_i    (loads && port == port_t'(own)),
        .task_i    (fetched),
        .offset_i  (offset_q),
        .syndrome_i(syndrome_q),
        .step_i    (step),
        .list_o    (lists[own]),
        .answer_i  (answers[own]),
        .result_o  (results[own])
    );
  end

  ems_check_node u_check_node (
      .clk_i,
      .step_i   (step),
      .lists_i  (lists),
      .answers_o(answers)
  );

`ifdef RIG_ASSERTIONS
  // The nodes rest on this: a message begins at cost 0, is sorted, and has all that the decision looks at.
  always @(posedge clk_i) begin
    if (!rst_i && loads && fetched.coefficient != '0) begin
      assert (fetched.message[0].cost == '0 && fetched.message[Remembered-1].valid);
      for (int i = 1; i < MessageLength; i++) begin
        if (fetched.message[i].valid) begin
          assert (fetched.message[i-1].valid && fetched.message[i-1].cost <= fetched.message[i].cost);
        end
      end
    end
  end
`endif
endmodule
