// A stream module loses, repeats and reorders nothing, whatever its two sides do.
//
// Every bit that goes in is appended to a plain queue, and every word that comes out must be the front of it.
module stream_proof #(
    parameter string Kind     = "stream_buffer",
    parameter int    InWidth  = 2,
    parameter int    OutWidth = 2
) (
    input logic               clk_i,
    input logic               reset_i,
    input logic               in_valid_i,
    input logic [InWidth-1:0] in_data_i,
    input logic               out_ready_i,
    input logic               ends_frame_i
);
  localparam int DepthBits = 2;
  localparam int Capacity = 5 * InWidth + OutWidth;

  logic rst_i, in_ready_o, out_valid_o, drops_rest;
  logic [OutWidth-1:0] out_data_o;

  first_reset u_reset (.*);

  if (Kind == "fifo") begin : g_fifo
    logic [DepthBits:0] level;

    assign {in_ready_o, out_valid_o, drops_rest} = {!level[DepthBits], level != '0, 1'b0};

    fifo #(InWidth, DepthBits) u_stream (
        .*,
        .push_i (in_valid_i && in_ready_o),
        .data_i (in_data_i),
        .pop_i  (out_ready_i),
        .data_o (out_data_o),
        .level_o(level)
    );
  end else if (Kind == "stream_buffer") begin : g_buffer
    assign drops_rest = 1'b0;
    stream_buffer #(InWidth, DepthBits) u_stream (.*);
  end else if (Kind == "deserialiser") begin : g_deserialiser
    assign drops_rest = 1'b1;
    deserialiser #(InWidth, OutWidth) u_stream (.*);
  end else if (Kind == "gearbox") begin : g_gearbox
    assign drops_rest = ends_frame_i;
    gearbox #(InWidth, OutWidth) u_stream (
        .*,
        .flush_i(ends_frame_i)
    );
  end else begin : g_resizer
    assign drops_rest = ends_frame_i;
    resizer #(InWidth, OutWidth) u_stream (
        .*,
        .last_i(ends_frame_i)
    );
  end

  logic [Capacity-1:0] queue_q, queue;
  logic [5:0] bits_q, bits;
  logic [1:0] late_q;  // clocks for which a whole word has been inside and not on offer
  logic leaves, has_word;

  assign leaves   = out_valid_o && out_ready_i;
  assign has_word = bits_q >= OutWidth;

  always_comb begin
    {queue, bits} = {queue_q, bits_q};
    if (leaves) {queue, bits} = drops_rest ? '0 : {queue >> OutWidth, bits - 6'(OutWidth)};
    if (in_valid_i && in_ready_o) begin
      queue |= Capacity'(in_data_i) << bits;
      bits += 6'(InWidth);
    end
  end

  always_ff @(posedge clk_i) begin
    {queue_q, bits_q} <= {queue, bits};
    late_q <= has_word && !out_valid_o ? late_q + 1'b1 : '0;
    if (rst_i) {queue_q, bits_q, late_q} <= '0;

    if (!rst_i) begin
      a_nothing_is_made_up : assert (!out_valid_o || has_word);
      a_the_oldest_comes_first : assert (!out_valid_o || out_data_o == queue_q[OutWidth-1:0]);
      a_nothing_stays_behind : assert (late_q < 2 && bits_q <= Capacity);
      a_it_takes_what_it_needs : assert (has_word || in_ready_o);
      // What is dropped at a frame's end is only the rest of that frame's last word.
      a_no_whole_word_is_dropped : assert (!(leaves && drops_rest) || bits_q < OutWidth + InWidth);
    end
  end
endmodule
