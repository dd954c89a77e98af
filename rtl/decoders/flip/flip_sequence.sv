// The cyclically shifted truncated sequence (Le 2017, 4.3.2): Length random bits that turn one place after
// each use.
//
// load_i starts a frame. The IVRG takes the complemented checks in the clock after it. The LFSR fills the
// sequence in the FillClocks clocks after it, while the warm-up iterations run. ready_o rises when that is
// done; turn_i must wait for it.
module flip_sequence
  import flip_code_pkg::*;
  import flip_pkg::*;
#(
    parameter int Rng    = RngLfsr,
    parameter int Length = Z
) (
    input  logic                clk_i,
    input  logic                load_i,
    // Each generator uses only its own inputs, and the IVRG only the first Length checks.
    /* verilator lint_off UNUSEDSIGNAL */
    input  logic   [      31:0] seed_i,
    input  logic   [       8:0] threshold_i,
    input  plane_t              syndrome_i [BlockRows],
    /* verilator lint_on UNUSEDSIGNAL */
    input  logic                turn_i,
    output logic                ready_o,
    output logic   [Length-1:0] sequence_o
);
  logic [Length-1:0] turned;
  assign turned = (sequence_o << 1) | (sequence_o >> (Length - 1));

  if (Rng == RngIvrg) begin : g_ivrg
    localparam int Rows = (Length + Z - 1) / Z;

    always_ff @(posedge clk_i) begin
      ready_o <= !load_i;
      if (!ready_o) begin
        automatic logic [Rows*Z-1:0] checks = '0;
        for (int row = 0; row < Rows; row++) checks[row*Z+:Z] = syndrome_i[row];
        sequence_o <= Length'(~checks);
      end else if (turn_i) begin
        sequence_o <= turned;
      end
    end

  end else begin : g_lfsr
    // Enough draws to be done within the default warm-up of 10, but not so many that they set the clock.
    localparam int Draws = Length > 320 ? 32 : (Length + 9) / 10;
    localparam int FillClocks = (Length + Draws - 1) / Draws;
    localparam int Filled = FillClocks * Draws;

    logic [$clog2(FillClocks+1)-1:0] fills_left_q;
    logic [Draws-1:0] drawn;
    logic [Filled-1:0] bits_q;
    logic all_ones;

    flip_lfsr #(
        .Draws(Draws)
    ) u_lfsr (
        .clk_i,
        .load_i,
        .seed_i,
        .advance_i(!ready_o),
        .threshold_i,
        .bits_o   (drawn)
    );

    // A sequence of all ones would be GDBF for ever, so it loses its first bit, unless p0 is 1.
    assign all_ones = &bits_q[Length-1:0] && !threshold_i[8];
    assign sequence_o = bits_q[Length-1:0] & ~Length'(all_ones);
    assign ready_o = fills_left_q == '0;

    always_ff @(posedge clk_i) begin
      if (load_i) fills_left_q <= $bits(fills_left_q)'(FillClocks);
      else if (!ready_o) fills_left_q <= fills_left_q - 1'b1;

      if (!ready_o) bits_q <= Filled'({drawn, bits_q} >> Draws);
      else if (turn_i) bits_q[Length-1:0] <= turned;
    end
  end
endmodule
