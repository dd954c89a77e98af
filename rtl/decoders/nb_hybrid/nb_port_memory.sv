// The memories of one port (Harb 2018, 5.3): the channel's values and the messages of its symbols, for two
// frames. What a turn reads comes out ReadLatency clocks later.
//
// A symbol has this port in both layers, and its row in the first layer is its address. It has two messages. A
// check overwrites the one that it read, so the layers swap halves in each iteration.
module nb_port_memory
  import nb_code_pkg::*;
  import nb_pkg::*;
  import nb_schedule_pkg::*;
#(
    parameter int Port = 0
) (
    input  logic     clk_i,
    input  turn_t    turn_i,
    input  logic     first_iteration_i,  // The message is the channel's list.
    input  logic     load_i,             // The channel's values are loaded_i, and are stored.
    input  channel_t loaded_i,
    output message_t message_o,
    output channel_t channel_o,
    output message_t channel_list_o,
    output symbol_t  coefficient_o,
    input  logic     write_i,
    input  turn_t    written_turn_i,
    input  message_t written_i
);
  function automatic row_t symbol_of(logic layer, row_t row);
    return layer ? row_t'(FirstRow[edge_of(1'b0, row, Port)]) : row;
  endfunction

  function automatic logic [RowBits+1:0] message_address(turn_t turn);
    return {turn.slot, turn.layer ^ turn.odd, symbol_of(turn.layer, turn.row)};
  endfunction

  (* ram_style = "block" *) logic [$bits(channel_t)-1:0] channels[2**(RowBits+1)];
  (* ram_style = "block" *) logic [$bits(message_t)-1:0] messages[2**(RowBits+2)];
  logic [RowBits:0] channel_address;

  // A name's number is the clock after which it is valid.
  channel_t channel_1, channel_2;
  turn_t turn_1, turn_2;
  logic [ReadLatency:1] first_iteration;
  message_t stored_3;

  assign channel_address = {turn_i.slot, symbol_of(turn_i.layer, turn_i.row)};

  // This is a single port that writes first, so a symbol that is loaded is also read.
  always_ff @(posedge clk_i) begin
    if (load_i) begin
      channels[channel_address] <= loaded_i;
      channel_1 <= loaded_i;
    end else begin
      channel_1 <= channels[channel_address];
    end
  end

  always_ff @(posedge clk_i) begin
    if (write_i) messages[message_address(written_turn_i)] <= written_i;
    stored_3 <= messages[message_address(turn_2)];
  end

  always_ff @(posedge clk_i) begin
    {channel_o, channel_2} <= {channel_2, channel_1};
    {turn_2, turn_1} <= {turn_1, turn_i};
    first_iteration <= {first_iteration[ReadLatency-1:1], first_iteration_i};
    coefficient_o <= symbol_t'(Coefficient[edge_of(turn_2.layer, turn_2.row, Port)]);
  end

  nb_llr_generator u_generator (
      .clk_i,
      .magnitudes_i(channel_1.magnitudes),
      .list_o(channel_list_o)
  );

  assign message_o = first_iteration[ReadLatency] ? channel_list_o : stored_3;
endmodule
