// Gathers a frame while two others are decoded, and shows it one row of the first layer at a time.
//
// full_o rises after the last beat. release_i makes room for the next frame.
module nb_input_buffer
  import nb_code_pkg::*;
  import nb_pkg::*;
  import nb_schedule_pkg::*;
(
    input  logic                                clk_i,
    input  logic                                rst_i,
    input  logic                                in_valid_i,
    output logic                                in_ready_o,
    input  logic     [BeatValues*ValueBits-1:0] in_values_i,
    input  logic                                in_last_i,
    input  logic     [                     7:0] in_tag_i,
    output logic                                full_o,
    output logic     [                     7:0] tag_o,
    input  logic                                release_i,
    input  row_t                                row_i,
    output channel_t                            channels_o [Ports]
);
  localparam int Choices = Rows > 1 ? Rows : 2;

  channel_t beat[BeatSymbols], frame_q[Beats*BeatSymbols];
  logic [ValueBits-1:0] value;

  always_comb begin
    for (int i = 0; i < BeatValues; i++) begin
      value = in_values_i[i*ValueBits+:ValueBits];
      beat[i/SymbolBits].received[i%SymbolBits] = value[ValueBits-1];
      beat[i/SymbolBits].magnitudes[i%SymbolBits] = value[ValueBits-1] ? -value[3:0] : value[3:0];
    end
  end

  assign in_ready_o = !full_o;

  always_ff @(posedge clk_i) begin
    if (rst_i || release_i) full_o <= 1'b0;
    else if (in_valid_i && in_last_i) full_o <= 1'b1;
    if (in_valid_i && in_ready_o) tag_o <= in_tag_i;
  end

  // Beats shift in from the top, so storing one takes no multiplexer.
  for (genvar symbol = 0; symbol < Beats * BeatSymbols; symbol++) begin : g_symbol
    if (symbol < (Beats - 1) * BeatSymbols) begin : g_lower
      always_ff @(posedge clk_i) if (in_valid_i && in_ready_o) frame_q[symbol] <= frame_q[symbol+BeatSymbols];
    end else begin : g_top
      always_ff @(posedge clk_i) if (in_valid_i && in_ready_o) frame_q[symbol] <= beat[symbol%BeatSymbols];
    end
  end

  for (genvar port = 0; port < Ports; port++) begin : g_port
    channel_t by_row[Choices];

    for (genvar row = 0; row < Choices; row++) begin : g_row
      assign by_row[row] = frame_q[Column[row%Rows*Ports+port]];
    end

    nb_selector #(Choices, $bits(
        channel_t
    )) u_row (
        .items_i(by_row),
        .index_i(row_i),
        .item_o (channels_o[port])
    );
  end
endmodule
