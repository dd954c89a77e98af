// Min-sum or sum-product for any quasi-cyclic code within its limits, V edges a clock (after Han 2007, chapter 4).
//
// It follows port contract 1 with beats of V LLRs, one frame at a time. The code is a program that the host
// loads, and the same datapath runs the layered and the flooding schedule; Flooding only adds memory for the LLRs.
// Messages and sums saturate symmetrically, and a sum of 0 is bit 0.
//
// A configuration address is {region, 22 bits}: see qc_pkg. The registers are 0 the iteration limit, 1 early stop,
// 2 steps in the program, 3 chunks in a pass, 4 lanes in the last chunk and 5 beats in a frame.
module qc_decoder
  import qc_pkg::*;
#(
    parameter int V           = 6,
    parameter int LlrBits     = 6,
    parameter int MessageBits = 6,
    parameter int SumBits     = 8,
    parameter bit SumProduct  = 1'b0,
    parameter bit Flooding    = 1'b0,
    parameter int MaxDegree   = 8,
    parameter int FrameRows   = 16,    // words in each bank of sums
    parameter int MessageRows = 64,    // and of messages
    parameter int Steps       = 16
) (
    input logic clk_i,
    input logic rst_i,

    input logic        cfg_valid_i,
    input logic [23:0] cfg_address_i,
    input logic [31:0] cfg_data_i,

    input  logic                 in_valid_i,
    output logic                 in_ready_o,
    input  logic [V*LlrBits-1:0] in_values_i,
    input  logic                 in_last_i,
    input  logic [          7:0] in_tag_i,

    output logic         out_valid_o,
    input  logic         out_ready_i,
    output logic [V-1:0] out_bits_o,
    output logic         out_last_o,
    output logic [  7:0] out_tag_o,
    output logic [ 15:0] out_iterations_o,
    output logic         out_converged_o
);
  if (V < 2 || V > 512) begin : g_bad_parallelism
    $error("V is %0d, but must be from 2 to 512", V);
  end
  if (MessageBits < 2 || LlrBits < 2 || SumBits < MessageBits || SumBits < LlrBits) begin : g_bad_bits
    $error(
        "SumBits (%0d) must hold an LLR (%0d) and a message (%0d), of 2 bits at least", SumBits, LlrBits, MessageBits
    );
  end

  typedef logic [index_bits(FrameRows)-1:0] beat_t;

  // Configuration

  region_e region;
  logic [15:0] limit_q;
  logic early_stop_q;
  logic [19:0] steps_q;
  chunk_t chunks_q;
  lane_t last_chunk_lanes_q;
  beat_t last_beat_q;

  assign region = region_e'(cfg_address_i[23:22]);

  always_ff @(posedge clk_i) begin
    if (cfg_valid_i && region == RegionRegisters) begin
      case (cfg_address_i[2:0])
        3'd0: limit_q <= cfg_data_i[15:0];
        3'd1: early_stop_q <= cfg_data_i[0];
        3'd2: steps_q <= cfg_data_i[19:0];
        3'd3: chunks_q <= chunk_t'(cfg_data_i);
        3'd4: last_chunk_lanes_q <= lane_t'(cfg_data_i);
        3'd5: last_beat_q <= beat_t'(cfg_data_i - 1);
        default: ;
      endcase
    end
  end

  // Control

  typedef enum logic [2:0] {
    Loading,
    Iterating,
    Checking,
    Settling,   // the last parities of a syndrome check are on their way
    Unloading
  } state_e;

  state_e state_q, state_d;
  beat_t beat_q;
  logic load, unload, loaded, program_done, op_valid, op_ready, writing, checking, unsatisfied;
  op_t op;

  assign in_ready_o = state_q == Loading && (!out_valid_o || out_ready_i);
  assign load = in_valid_i && in_ready_o;
  assign loaded = load && in_last_i;
  assign unload = state_q == Unloading && !writing && (!out_valid_o || out_ready_i);

  always_comb begin
    state_d = state_q;
    unique case (state_q)
      Loading:   if (loaded) state_d = early_stop_q || limit_q == '0 ? Checking : Iterating;
      Iterating: if (program_done && (early_stop_q || out_iterations_o + 1'b1 == limit_q)) state_d = Checking;
      Checking, Settling: begin
        if (unsatisfied) state_d = out_iterations_o == limit_q ? Unloading : Iterating;
        else if (program_done) state_d = Settling;
        else if (state_q == Settling && !op_valid && !checking) state_d = Unloading;
      end
      default:   if (unload && beat_q == last_beat_q) state_d = Loading;
    endcase
  end

  always_ff @(posedge clk_i) begin
    state_q <= state_d;
    if (load) begin
      out_tag_o <= in_tag_i;
      out_iterations_o <= '0;
      out_converged_o <= 1'b0;
      beat_q <= in_last_i ? '0 : beat_q + 1'b1;
    end
    if (state_q == Iterating && program_done) out_iterations_o <= out_iterations_o + 1'b1;
    if (state_q == Settling) out_converged_o <= state_d == Unloading && !unsatisfied;
    if (unload) begin
      out_last_o <= beat_q == last_beat_q;
      beat_q <= beat_q == last_beat_q ? '0 : beat_q + 1'b1;
    end
    if (!out_valid_o || out_ready_i) out_valid_o <= unload;

    if (rst_i) begin
      state_q <= Loading;
      beat_q <= '0;
      out_valid_o <= 1'b0;
    end
  end

  qc_sequencer #(
      .V      (V),
      .RowBits(index_bits(FrameRows > MessageRows ? FrameRows : MessageRows)),
      .Steps  (Steps)
  ) u_sequencer (
      .clk_i,
      .rst_i,
      .program_write_i   (cfg_valid_i && region == RegionProgram),
      .program_address_i (cfg_address_i[21:0]),
      .program_data_i    (cfg_data_i),
      .steps_i           (steps_q),
      .chunks_i          (chunks_q),
      .last_chunk_lanes_i(last_chunk_lanes_q),
      .start_i           (loaded || (state_q == Iterating && program_done) || (unsatisfied && state_d == Iterating)),
      .stop_i            (unsatisfied),
      .syndrome_i        (state_q == Checking),
      .first_iteration_i (out_iterations_o == '0),
      .done_o            (program_done),
      .valid_o           (op_valid),
      .ready_i           (op_ready),
      .op_o              (op)
  );

  qc_datapath #(
      .V          (V),
      .LlrBits    (LlrBits),
      .MessageBits(MessageBits),
      .SumBits    (SumBits),
      .SumProduct (SumProduct),
      .Flooding   (Flooding),
      .MaxDegree  (MaxDegree),
      .FrameRows  (FrameRows),
      .MessageRows(MessageRows)
  ) u_datapath (
      .clk_i,
      .rst_i,
      .phi_write_i    (cfg_valid_i && region == RegionPhiTable),
      .table_write_i  (cfg_valid_i && region == RegionOutputTable),
      .table_address_i(cfg_address_i[PhiIndexBits-1:0]),
      .table_data_i   (cfg_data_i[PhiBits-1:0]),
      .op_valid_i     (op_valid),
      .op_ready_o     (op_ready),
      .op_i           (op),
      .writing_o      (writing),
      .checking_o     (checking),
      .unsatisfied_o  (unsatisfied),
      .load_i         (load),
      .unload_i       (unload),
      .unload_llrs_i  (out_iterations_o == '0),
      .row_i          (beat_q),
      .llrs_i         (in_values_i),
      .decisions_o    (out_bits_o)
  );
endmodule
