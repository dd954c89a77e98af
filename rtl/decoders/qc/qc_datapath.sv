// The memories and the pipeline between them: it takes an op a clock, and writes each back once its group is complete.
//
//   issue     read a window of sums and of messages
//   fetched   q = sum - old message, exact; in a bit pass, an accumulator
//   formed    q waits in a queue, while its sign and saturated magnitude turn from banks to lanes and reach
//             the check nodes
//   popped    the nodes give the new magnitudes
//   answered  those turn back from lanes to banks
//   returned  sum = saturate(q + new message), and both are written
//
// Nothing stalls once it is issued. An op waits before that while more writes are pending than its slack, which
// the host works out so that no result depends on V or on the depth of this pipeline.
module qc_datapath
  import qc_pkg::*;
#(
    parameter  int V           = 6,
    parameter  int LlrBits     = 6,
    parameter  int MessageBits = 6,
    parameter  int SumBits     = 8,
    parameter  bit SumProduct  = 1'b0,
    parameter  bit Flooding    = 1'b0,
    parameter  int MaxDegree   = 8,
    parameter  int FrameRows   = 16,
    parameter  int MessageRows = 64,
    localparam int RowBits     = index_bits(FrameRows)
) (
    input logic clk_i,
    input logic rst_i,

    // Min-sum has no phi table, and its output table is smaller than these ports allow.
    /* verilator lint_off UNUSEDSIGNAL */
    input logic                    phi_write_i,
    input logic                    table_write_i,
    input logic [PhiIndexBits-1:0] table_address_i,
    input logic [     PhiBits-1:0] table_data_i,
    /* verilator lint_on UNUSEDSIGNAL */

    input  logic op_valid_i,
    output logic op_ready_o,
    input  op_t  op_i,
    output logic writing_o,     // an issued op has yet to be written
    output logic checking_o,    // an issued op has yet to reach unsatisfied_o
    output logic unsatisfied_o, // a syndrome op found a failing check; later ones are dropped

    // Whole rows in and out, while no op is in flight.
    input  logic                 load_i,
    input  logic                 unload_i,
    input  logic                 unload_llrs_i,  // as no iteration has run
    input  logic [  RowBits-1:0] row_i,
    input  logic [V*LlrBits-1:0] llrs_i,
    output logic [        V-1:0] decisions_o
);
  localparam int MagnitudeBits = MessageBits - 1;
  localparam int PositionBits = index_bits(MaxDegree);
  localparam int BankBits = index_bits(V);
  localparam int MessageRowBits = index_bits(MessageRows);
  // Flooding keeps the LLRs as well, in rows of their own below the sums.
  localparam int SumRows = Flooding ? 2 ** RowBits + FrameRows : FrameRows;
  localparam int SumRowBits = index_bits(SumRows);
  // Room for a sum with all of a column's old messages taken off and all its new ones added.
  localparam int WideBits = $clog2(2 ** (SumBits - 1) + 2 * MaxDegree * 2 ** MagnitudeBits) + 1;
  // Two groups wait at most, of up to two ops a step, with a few more on their way out.
  localparam int SlotBits = $clog2(4 * MaxDegree + 8);

  typedef logic [MagnitudeBits-1:0] magnitude_t;

  // Each stage uses only some fields of its op.
  /* verilator lint_off UNUSEDSIGNAL */
  op_t fetched_op_q, formed_op_q, popped_op_q, answered_op_q, returned_op_q;
  window_t read, write;

  function automatic logic [V-1:0] below(lane_t count);
    return ~({V{1'b1}} << count[BankBits:0]);
  endfunction

  function automatic logic [V-1:0] banks_of(window_t window);
    logic [BankBits:0] from = window.bank[BankBits:0] + window.from_lane[BankBits:0];
    logic [BankBits:0] to = window.bank[BankBits:0] + window.to_lane[BankBits:0];
    logic [2*V-1:0] twice_round = ({2 * V{1'b1}} << from) & ~({2 * V{1'b1}} << to);
    return twice_round[V-1:0] | twice_round[2*V-1:V];
  endfunction

  function automatic logic [SumRowBits-1:0] sum_row(row_t row, logic llrs);
    return SumRowBits'({Flooding && !llrs, row[RowBits-1:0]});
  endfunction
  /* verilator lint_on UNUSEDSIGNAL */

  logic fetched_q, formed_q, gathered_q, popped_q, answered_q, returned_q;

  // Issue

  logic [SlotBits:0] pending_q;  // steps, so the two halves of one count once
  logic may_end_group, issue, start_group;

  assign op_ready_o = int'(pending_q) <= int'(op_i.slack) && (may_end_group || !writes(op_i) || !ends_group(op_i));
  assign issue = op_valid_i && op_ready_o;
  assign writing_o = pending_q != '0;
  assign checking_o = fetched_q || formed_q || gathered_q;

  always_ff @(posedge clk_i) begin
    pending_q <= pending_q + $bits(
        pending_q
    )'(issue && writes(
        op_i
    ) && op_i.whole) - $bits(
        pending_q
    )'(returned_q && returned_op_q.whole);
    if (rst_i) pending_q <= '0;
  end

  qc_group_pacer #(
      .CountBits(SlotBits)
  ) u_pacer (
      .clk_i,
      .rst_i,
      .issue_i  (issue && writes(op_i)),
      .ends_i   (ends_group(op_i)),
      .may_end_o(may_end_group)
  );

  // Memories

  logic [SumBits-1:0] sums[V], new_sums[V];
  logic [MessageBits-1:0] messages[V], new_messages[V];
  logic [V-1:0] read_wrapped, write_wrapped, write_banks;
  logic reads_llrs;

  assign read = op_i.window;
  assign write = returned_op_q.window;
  assign reads_llrs = op_i.action.base == BaseLlr || op_i.first_iteration;
  assign read_wrapped = below(read.bank);
  assign write_wrapped = below(write.bank);
  assign write_banks = returned_q ? banks_of(write) : '0;

  qc_banks #(
      .V    (V),
      .Width(SumBits),
      .Rows (SumRows)
  ) u_sums (
      .clk_i,
      .read_i             (issue || unload_i),
      .read_wrapped_i     (read_wrapped),
      .read_row_i         (unload_i ? sum_row(row_t'(row_i), unload_llrs_i) : sum_row(read.row, reads_llrs)),
      .read_wrapped_row_i (unload_i ? sum_row(row_t'(row_i), unload_llrs_i) : sum_row(read.wrapped_row, reads_llrs)),
      .values_o           (sums),
      .write_i            (load_i ? '1 : returned_op_q.action.write_sum ? write_banks : '0),
      .write_wrapped_i    (write_wrapped),
      .write_row_i        (load_i ? sum_row(row_t'(row_i), 1'b1) : sum_row(write.row, 1'b0)),
      .write_wrapped_row_i(load_i ? sum_row(row_t'(row_i), 1'b1) : sum_row(write.wrapped_row, 1'b0)),
      .values_i           (new_sums)
  );

  qc_banks #(
      .V    (V),
      .Width(MessageBits),
      .Rows (MessageRows)
  ) u_messages (
      .clk_i,
      .read_i             (issue),
      .read_wrapped_i     (read_wrapped),
      .read_row_i         (MessageRowBits'(read.row + op_i.read_offset)),
      .read_wrapped_row_i (MessageRowBits'(read.wrapped_row + op_i.read_offset)),
      .values_o           (messages),
      .write_i            (returned_op_q.action.write_message ? write_banks : '0),
      .write_wrapped_i    (write_wrapped),
      .write_row_i        (MessageRowBits'(write.row + returned_op_q.write_offset)),
      .write_wrapped_row_i(MessageRowBits'(write.wrapped_row + returned_op_q.write_offset)),
      .values_i           (new_messages)
  );

  always_comb for (int b = 0; b < V; b++) decisions_o[b] = sums[b][SumBits-1];

  // Fetched

  logic [V-1:0][SumBits:0] partials, returned_partials;
  logic [MessageBits-1:0] by_bank[V], by_lane[V];  // a sign and a magnitude

  qc_bit_front #(
      .V          (V),
      .MessageBits(MessageBits),
      .SumBits    (SumBits),
      .WideBits   (WideBits)
  ) u_front (
      .clk_i,
      .valid_i      (fetched_q),
      .base_i       (fetched_op_q.action.base),
      .term_i       (fetched_op_q.action.term),
      .old_is_zero_i(fetched_op_q.first_iteration || fetched_op_q.syndrome),
      .sums_i       (sums),
      .stored_i     (messages),
      .partials_o   (partials),
      .messages_o   (by_bank)
  );

  always_ff @(posedge clk_i) begin
    fetched_q <= issue && !unsatisfied_o && !rst_i;
    formed_q  <= fetched_q && !unsatisfied_o && !rst_i;
    if (issue) fetched_op_q <= op_i;
    if (fetched_q) formed_op_q <= fetched_op_q;
  end

  // Formed

  magnitude_t magnitudes[V], new_magnitudes[V];
  logic [V-1:0] take, signs, gathered_lanes_q, parities_q, held_parities_q, current_parities_q;
  logic push, hold, gathered_syndrome_q;
  /* verilator lint_off UNUSEDSIGNAL */
  logic [SlotBits-1:0] push_slot, pop_slot;  // Only sum-product nodes keep something for each edge.
  /* verilator lint_on UNUSEDSIGNAL */

  qc_rotator #(
      .V    (V),
      .Width(MessageBits),
      .Down (1'b1)
  ) u_to_lanes (
      .places_i(formed_op_q.window.bank[BankBits-1:0]),
      .values_i(by_bank),
      .values_o(by_lane)
  );

  always_comb for (int l = 0; l < V; l++) {signs[l], magnitudes[l]} = by_lane[l];

  assign take = formed_q ? below(formed_op_q.window.to_lane) & ~below(formed_op_q.window.from_lane) : '0;
  assign push = formed_q && writes(formed_op_q);
  assign hold = gathered_q && !gathered_syndrome_q;
  assign unsatisfied_o = gathered_q && gathered_syndrome_q && (parities_q & gathered_lanes_q) != '0;

  always_ff @(posedge clk_i) begin
    for (int l = 0; l < V; l++) begin
      if (take[l]) parities_q[l] <= signs[l] ^ (formed_op_q.position != '0 && parities_q[l]);
    end
    if (hold) held_parities_q <= parities_q;
    if (start_group) current_parities_q <= held_parities_q;
    gathered_q <= formed_q && ends_group(formed_op_q) && !unsatisfied_o && !rst_i;
    gathered_syndrome_q <= formed_op_q.syndrome;
    gathered_lanes_q <= below(formed_op_q.window.to_lane);
  end

  // Popped

  function automatic op_t used_after_the_queue();
    lane_t lane = lane_t'({BankBits + 1{1'b1}});
    row_t  row = row_t'({RowBits > MessageRowBits ? RowBits : MessageRowBits{1'b1}});
    used_after_the_queue = '0;
    used_after_the_queue.window = '{lane >> 1, lane, lane, row, row};
    used_after_the_queue.action = '{
        write_message: 1'b1,
        write_sum: 1'b1,
        check: 1'b1,
        last: 1'b0,
        term: TermNone,
        base: BaseSum
    };
    used_after_the_queue.write_offset = row;
    used_after_the_queue.position = 8'({PositionBits{1'b1}});
    used_after_the_queue.whole = 1'b1;
  endfunction

  qc_group_queue #(
      .PartialsWidth(V * (SumBits + 1)),
      .UsedOfOp     (used_after_the_queue()),
      .SlotBits     (SlotBits)
  ) u_queue (
      .clk_i,
      .rst_i,
      .push_i     (push),
      .op_i       (formed_op_q),
      .partials_i (partials),
      .push_slot_o(push_slot),
      .hold_i     (hold),
      .start_o    (start_group),
      .slot_o     (pop_slot),
      .valid_o    (popped_q),
      .op_o       (popped_op_q),
      .partials_o (returned_partials)
  );

  if (SumProduct) begin : g_sum_product
    qc_sum_product_nodes #(
        .V            (V),
        .MagnitudeBits(MagnitudeBits),
        .PositionBits (PositionBits),
        .SlotBits     (SlotBits)
    ) u_nodes (
        .clk_i,
        .phi_write_i,
        .table_write_i,
        .table_address_i,
        .table_data_i,
        .take_i      (take),
        .position_i  (formed_op_q.position[PositionBits-1:0]),
        .magnitudes_i(magnitudes),
        .keep_i      (push),
        .slot_i      (push_slot),
        .hold_i      (hold),
        .start_i     (start_group),
        .out_slot_i  (pop_slot),
        .magnitudes_o(new_magnitudes)
    );
  end else begin : g_min_sum
    qc_min_sum_nodes #(
        .V            (V),
        .MagnitudeBits(MagnitudeBits),
        .PositionBits (PositionBits)
    ) u_nodes (
        .clk_i,
        .table_write_i,
        .table_address_i(table_address_i[MagnitudeBits-1:0]),
        .table_data_i   (table_data_i[MagnitudeBits-1:0]),
        .take_i         (take),
        .position_i     (formed_op_q.position[PositionBits-1:0]),
        .magnitudes_i   (magnitudes),
        .hold_i         (hold),
        .start_i        (start_group),
        .out_position_i (popped_op_q.position[PositionBits-1:0]),
        .magnitudes_o   (new_magnitudes)
    );
  end

  // Answered

  logic [MessageBits-1:0] answers_q[V], answers_by_bank[V], returns_q[V];  // a check's parity and a magnitude

  qc_rotator #(
      .V    (V),
      .Width(MessageBits),
      .Down (1'b0)
  ) u_to_banks (
      .places_i(answered_op_q.window.bank[BankBits-1:0]),
      .values_i(answers_q),
      .values_o(answers_by_bank)
  );

  always_ff @(posedge clk_i) begin
    answered_q <= popped_q && !rst_i;
    returned_q <= answered_q && !rst_i;
    answered_op_q <= popped_op_q;
    returned_op_q <= answered_op_q;
    for (int l = 0; l < V; l++)
    answers_q[l] <= popped_op_q.action.check ? {current_parities_q[l], new_magnitudes[l]} : '0;
    returns_q <= answers_by_bank;
  end

  // Returned

  qc_bit_back #(
      .V          (V),
      .LlrBits    (LlrBits),
      .MessageBits(MessageBits),
      .SumBits    (SumBits)
  ) u_back (
      .check_i   (returned_op_q.action.check),
      .partials_i(returned_partials),
      .answers_i (returns_q),
      .load_i,
      .llrs_i,
      .sums_o    (new_sums),
      .messages_o(new_messages)
  );
endmodule
