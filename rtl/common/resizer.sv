// Turns the InWidth-bit words of a frame into OutWidth-bit beats, lowest bit first, by the cheapest means.
//
// Valid/ready on both sides. last_i says that the beat on offer is its frame's last. The next frame begins
// with a fresh word.
module resizer #(
    parameter int InWidth  = 8,
    parameter int OutWidth = 6,
    parameter bit OneBeat  = 1'b0  // every frame is a single beat
) (
    input  logic                clk_i,
    input  logic                rst_i,
    input  logic                in_valid_i,
    output logic                in_ready_o,
    input  logic [ InWidth-1:0] in_data_i,
    output logic                out_valid_o,
    input  logic                out_ready_i,
    /* verilator lint_off UNUSEDSIGNAL */
    input  logic                last_i,       // It matters only if a word can straddle two beats.
    /* verilator lint_on UNUSEDSIGNAL */
    output logic [OutWidth-1:0] out_data_o
);
  if (OneBeat || OutWidth % InWidth == 0) begin : g_whole_words
    deserialiser #(
        .InWidth (InWidth),
        .OutWidth(OutWidth)
    ) u_beats (
        .*
    );
  end else begin : g_split_words
    gearbox #(
        .InWidth (InWidth),
        .OutWidth(OutWidth)
    ) u_beats (
        .flush_i(last_i),
        .*
    );
  end
endmodule
