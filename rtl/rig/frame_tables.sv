// One beat of a pool codeword and of two planes of bit marks, one enabled clock after they are asked for.
//
// A plane has a row for each beat. The pool's row is 16 * beat + entry.
module frame_tables
  import rig_pkg::*;
#(
    parameter int      BeatValues   = 48,
    parameter int      MaxBeats     = 4,
    parameter target_e FirstTarget  = TargetSent,
    parameter target_e SecondTarget = TargetKnown
) (
    input  logic                  clk_i,
    input  table_write_t          table_write_i,
    input  logic                  read_i,
    input  logic [  PoolBits-1:0] entry_i,
    input  length_t               beat_i,
    output logic [BeatValues-1:0] codeword_o,
    output logic [BeatValues-1:0] first_mark_o,
    output logic [BeatValues-1:0] second_mark_o
);
  localparam int PoolRows = MaxBeats * 2 ** PoolBits;
  localparam int BeatIndexBits = MaxBeats > 1 ? $clog2(MaxBeats) : 1;

  wide_table #(
      .Width(BeatValues),
      .Rows (PoolRows)
  ) u_pool (
      .clk_i,
      .write_i   (writes_to(table_write_i, TargetPool)),
      .address_i (table_write_i.address),
      .data_i    (table_write_i.data),
      .read_i,
      .read_row_i($clog2(PoolRows)'({beat_i, entry_i})),
      .row_o     (codeword_o)
  );

  wide_table #(
      .Width(BeatValues),
      .Rows (MaxBeats)
  ) u_first_mark (
      .clk_i,
      .write_i   (writes_to(table_write_i, FirstTarget)),
      .address_i (table_write_i.address),
      .data_i    (table_write_i.data),
      .read_i,
      .read_row_i(BeatIndexBits'(beat_i)),
      .row_o     (first_mark_o)
  );

  wide_table #(
      .Width(BeatValues),
      .Rows (MaxBeats)
  ) u_second_mark (
      .clk_i,
      .write_i   (writes_to(table_write_i, SecondTarget)),
      .address_i (table_write_i.address),
      .data_i    (table_write_i.data),
      .read_i,
      .read_row_i(BeatIndexBits'(beat_i)),
      .row_o     (second_mark_o)
  );
endmodule
