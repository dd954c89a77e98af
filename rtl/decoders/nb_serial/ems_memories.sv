// The table of H and the memories of the symbols, with the pipelines that fetch from them and store into them.
//
// A symbol has two checks, which take turns, so it keeps one message: that for the check whose turn is next.
// decision_o follows turn_i by two clocks, and task_o by FetchLatency. A result is stored in two clocks.
module ems_memories
  import ems_code_pkg::*;
  import ems_network_pkg::*;
  import ems_pkg::*;
(
    input logic  clk_i,
    input cost_t offset_i,

    input logic                               receives_i,
    input logic    [SymbolBits*ValueBits-1:0] values_i,
    input logic                               sends_i,
    input logic                               reads_i,
    input column_t                            column_i,    // that is received or sent

    input  logic    [$clog2(Turns+2)-1:0] turn_i,
    input  logic                          first_iteration_i,
    output symbol_t                       decision_o,
    output symbol_t                       coefficient_o,      // of decision_o
    output task_t                         task_o,
    output column_t                       task_column_o,

    input logic    stores_i,
    input result_t result_i,
    input column_t result_column_i
);
  localparam int Depth = 2 ** $bits(column_t);

  typedef struct packed {
    column_t column;
    symbol_t coefficient;
    logic    is_first_check;
  } edge_t;

  // An index, or a name's number, is the clock after which it is valid.
  edge_t edges[1:FetchLatency];
  channel_t arriving, channel_2, channels[3:FetchLatency];

  always_ff @(posedge clk_i) begin
    edges[1] <= '0;
    if (int'(turn_i) < Turns) begin
      edges[1] <= '{
          column_t'(Column[int'(turn_i)]),
          symbol_t'(Coefficient[int'(turn_i)]),
          IsFirstCheck[int'(turn_i)] != 0
      };
    end
    for (int i = 2; i <= FetchLatency; i++) edges[i] <= edges[i-1];
    channels[3] <= channel_2;
    for (int i = 4; i <= FetchLatency; i++) channels[i] <= channels[i-1];
  end

  always_comb begin
    for (int i = 0; i < SymbolBits; i++) begin
      automatic logic [ValueBits-1:0] value = values_i[i*ValueBits+:ValueBits];
      arriving.received[i] = value[ValueBits-1];
      arriving.sizes[i] = (ValueBits - 1)'(value[ValueBits-1] ? -value : value);
    end
  end

  table_memory #($bits(
      channel_t
  ), Depth) u_channels (
      .clk_i,
      .write_i        (receives_i),
      .write_address_i(column_i),
      .data_i         (arriving),
      .read_i         (1'b1),
      .read_address_i (edges[1].column),
      .data_o         (channel_2)
  );

  // Storing

  result_t result_q;
  column_t result_column_q;
  message_t normalised, stored;
  logic stores_q;

  always_ff @(posedge clk_i) {stores_q, result_q, result_column_q} <= {stores_i, result_i, result_column_i};

  always_comb begin
    for (int i = 0; i < MessageLength; i++) begin
      normalised[i] = '{
          valid: result_q.sorted[i].valid,
          cost: saturated(result_q.sorted[i].sum - result_q.sorted[0].sum),
          symbol: result_q.sorted[i].symbol
      };
    end
  end

  table_memory #($bits(
      message_t
  ), Depth, 1'b1) u_messages (
      .clk_i,
      .write_i        (stores_q),
      .write_address_i(result_column_q),
      .data_i         (normalised),
      .read_i         (1'b1),
      .read_address_i (edges[FetchLatency-1].column),
      .data_o         (stored)
  );

  table_memory #(SymbolBits, Depth) u_decisions (
      .clk_i,
      .write_i        (receives_i || stores_q),
      .write_address_i(receives_i ? column_i : result_column_q),
      .data_i         (receives_i ? arriving.received : result_q.decision),
      .read_i         (reads_i),
      .read_address_i (sends_i ? column_i : edges[1].column),
      .data_o         (decision_o)
  );

  assign coefficient_o = edges[2].coefficient;

  // Fetching. A symbol's very first message is its intrinsic list.

  cost_t [Intrinsics-1:0] intrinsic_costs;
  symbol_t [Intrinsics-1:0] intrinsics;
  message_t message;
  edge_t fetched;

  ems_llr_generator u_generator (
      .clk_i,
      .channel_i(channel_2),
      .costs_o  (intrinsic_costs),
      .symbols_o(intrinsics)
  );

  assign fetched = edges[FetchLatency];

  always_comb begin
    message = stored;
    for (int i = 0; i < MessageLength; i++) begin
      if (first_iteration_i && fetched.is_first_check) begin
        message[i] = '{i < Intrinsics, intrinsic_costs[i%Intrinsics], intrinsics[i%Intrinsics]};
      end
      // A port that the check does not use is certain of its symbol.
      if (fetched.coefficient == '0) message[i].valid = 1'b0;
    end
  end

  assign task_column_o = fetched.column;
  assign task_o = '{
          coefficient: fetched.coefficient,
          inverse: symbol_t'(Inverse[fetched.coefficient]),
          channel: channels[FetchLatency],
          intrinsics: intrinsics,
          message: message,
          unknown_cost: cost_sum(message[Remembered-1].cost, offset_i)
      };
endmodule
