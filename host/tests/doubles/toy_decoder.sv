// A stand-in for a decoder that uses all of port contract 1. It corrects nothing.
//
// A frame's decision is its signs. A hash of its values, its seed and a salt then picks its iterations, its
// converged flag, how long it is held, and whether one bit is spoilt. Padding comes back as ones.
//
// Configuration: 0 the iteration limit; 1 the frame length; 2 the salt; 3 a misbehaviour; 4 the low half of
// the seed of the frame that suffers it. Reset clears all five, as the contract allows.
module toy_decoder #(
    parameter int BeatValues = 24,
    parameter int ValueBits  = 4,
    parameter int MaxFrame   = 200,
    parameter int Slots      = 3
) (
    input logic clk_i,
    input logic rst_i,

    input logic        cfg_valid_i,
    input logic [23:0] cfg_address_i,
    input logic [31:0] cfg_data_i,

    input  logic                            in_valid_i,
    output logic                            in_ready_o,
    input  logic [BeatValues*ValueBits-1:0] in_values_i,
    input  logic                            in_last_i,
    input  logic [                     7:0] in_tag_i,
    input  logic [                    63:0] in_seed_i,

    output logic                  out_valid_o,
    input  logic                  out_ready_i,
    output logic [BeatValues-1:0] out_bits_o,
    output logic                  out_last_o,
    output logic [           7:0] out_tag_o,
    output logic [          15:0] out_iterations_o,
    output logic                  out_converged_o
);
  localparam int MaxBeats = (MaxFrame + BeatValues - 1) / BeatValues;

  typedef logic [31:0] word_t;
  typedef logic [BeatValues-1:0] plane_t;
  typedef logic [(Slots > 1 ? $clog2(Slots) : 1)-1:0] slot_t;
  typedef enum word_t {
    Behave,
    Lose,
    Freeze,
    UnknownTag,
    EarlyLast,
    MissingLast
  } misbehaviour_e;

  function automatic word_t mix(word_t x);
    word_t y = (x ^ (x >> 16)) * 32'h9E3779B1;
    y = (y ^ (y >> 15)) * 32'h9E3779B1;
    return y ^ (y >> 16);
  endfunction

  function automatic slot_t lowest(logic [Slots-1:0] flags);
    lowest = '0;
    for (int i = Slots - 1; i >= 0; i--) if (flags[i]) lowest = slot_t'(i);
  endfunction

  word_t limit_q, length_q, salt_q, victim_q;
  misbehaviour_e misbehaviour_q;

  always_ff @(posedge clk_i) begin
    if (cfg_valid_i) begin
      case (cfg_address_i)
        24'd0:   limit_q <= cfg_data_i;
        24'd1:   length_q <= cfg_data_i;
        24'd2:   salt_q <= cfg_data_i;
        24'd3:   misbehaviour_q <= misbehaviour_e'(cfg_data_i);
        24'd4:   victim_q <= cfg_data_i;
        default: ;
      endcase
    end
    if (rst_i) begin
      {limit_q, length_q, salt_q, victim_q} <= '0;
      misbehaviour_q <= Behave;
    end
  end

  // Frames in flight

  plane_t slot_signs[Slots][MaxBeats];
  word_t slot_hash[Slots];
  logic [7:0] slot_tag[Slots];
  logic [5:0] slot_hold[Slots];
  misbehaviour_e slot_misbehaviour[Slots];
  logic [Slots-1:0] full_q, due;

  always_comb for (int i = 0; i < Slots; i++) due[i] = full_q[i] && slot_hold[i] == '0;

  // In

  int in_beat_q;
  word_t sum_q;
  slot_t in_slot, in_slot_q;
  logic frozen_q;

  assign in_slot = in_beat_q == 0 ? lowest(~full_q) : in_slot_q;
  assign in_ready_o = full_q != '1 && !frozen_q;

  // Out

  int out_beat_q;
  word_t hash;
  slot_t out_slot_q;
  misbehaviour_e misbehaviour;
  logic frame_ends;

  assign hash = slot_hash[out_slot_q];
  assign misbehaviour = slot_misbehaviour[out_slot_q];
  assign frame_ends = (out_beat_q + 1) * BeatValues >= length_q;
  assign out_last_o = misbehaviour == EarlyLast || (frame_ends && misbehaviour != MissingLast);
  assign out_tag_o = misbehaviour == UnknownTag ? 8'hFF : slot_tag[out_slot_q];
  assign out_iterations_o = 16'(word_t'(hash[10:0]) < limit_q ? word_t'(hash[10:0]) : limit_q);
  assign out_converged_o = hash[15:14] != '0;

  always_comb begin
    automatic word_t first_column = out_beat_q * BeatValues;
    automatic word_t spoilt_column = (word_t'(hash[31:16]) * length_q) >> 16;
    out_bits_o = slot_signs[out_slot_q][out_beat_q];
    if (hash[13:11] == '0) out_bits_o ^= plane_t'(1) << (spoilt_column - first_column);
    out_bits_o |= {BeatValues{1'b1}} << (length_q - first_column);
  end

  always_ff @(posedge clk_i) begin
    for (int i = 0; i < Slots; i++) if (slot_hold[i] != '0) slot_hold[i] <= slot_hold[i] - 1'b1;

    if (in_valid_i && in_ready_o) begin
      automatic word_t sum = in_beat_q == 0 ? mix(in_seed_i[63:32] ^ salt_q) + in_seed_i[31:0] : sum_q;
      automatic misbehaviour_e fate = in_seed_i[31:0] == victim_q ? misbehaviour_q : Behave;
      automatic plane_t signs = '0;
      for (int i = 0; i < BeatValues; i++) begin
        sum += word_t'(in_values_i[i*ValueBits+:ValueBits]) * word_t'(2 * (in_beat_q * BeatValues + i) + 1);
        signs[i] = in_values_i[(i+1)*ValueBits-1];
      end
      sum_q <= sum;
      in_slot_q <= in_slot;
      in_beat_q <= in_last_i ? 0 : in_beat_q + 1;
      slot_signs[in_slot][in_beat_q] <= signs;
      if (in_last_i) begin
        full_q[in_slot] <= fate != Lose && fate != Freeze;
        frozen_q <= fate == Freeze;
        slot_hash[in_slot] <= mix(sum);
        slot_hold[in_slot] <= 6'(mix(~sum));
        slot_tag[in_slot] <= in_tag_i;
        slot_misbehaviour[in_slot] <= fate;
      end
    end

    if (!out_valid_o) begin
      // The slots take turns, so that none starves.
      if (due[out_slot_q]) out_valid_o <= 1'b1;
      else out_slot_q <= int'(out_slot_q) == Slots - 1 ? '0 : out_slot_q + 1'b1;
    end else if (out_ready_i) begin
      // It also pauses in mid-frame.
      out_valid_o <= !frame_ends && !hash[out_beat_q%32];
      out_beat_q  <= frame_ends ? 0 : out_beat_q + 1;
      if (frame_ends) full_q[out_slot_q] <= 1'b0;
    end

    if (rst_i) begin
      full_q <= '0;
      frozen_q <= 1'b0;
      in_beat_q <= 0;
      out_valid_o <= 1'b0;
      out_beat_q <= 0;
      out_slot_q <= '0;
    end
  end
endmodule
