// Remembers the index of each frame in flight under its tag, and is the watchdog over them.
//
// The lowest free tag is handed out. Time is cut into periods of timeout_i clocks, not counting those with
// paused_i high; a frame that is out for a whole period is overdue, even while other frames come and go.
// Of several, the lowest index is named, since the frames behind a stuck one are late through no fault of
// their own. The search for it takes Tags clocks of the period.
module tag_table
  import rig_pkg::*;
#(
    parameter int Tags = 2
) (
    input logic clk_i,
    input logic rst_i,

    output logic   free_o,
    output tag_t   free_tag_o,
    input  logic   take_i,
    input  index_t take_index_i,

    input  tag_t   lookup_tag_i,
    output logic   lookup_found_o,
    output index_t lookup_index_o,
    input  logic   release_i,  // frees lookup_tag_i

    input  logic [31:0] timeout_i,
    input  logic        paused_i,
    output logic        overdue_o,
    output index_t      overdue_index_o
);
  typedef logic [(Tags > 1 ? $clog2(Tags) : 1)-1:0] slot_t;

  function automatic slot_t lowest(logic [Tags-1:0] flags);
    lowest = '0;
    for (int i = Tags - 1; i >= 0; i--) if (flags[i]) lowest = slot_t'(i);
  endfunction

  index_t indices[Tags];
  logic [Tags-1:0] out_q;
  logic [Tags-1:0] old_q;  // out since before this period
  logic [31:0] elapsed_q;
  slot_t scanned_q, earliest_q;
  logic period_ends;

  assign free_o = out_q != '1;
  assign free_tag_o = tag_t'(lowest(~out_q));
  assign lookup_found_o = int'(lookup_tag_i) < Tags && out_q[slot_t'(lookup_tag_i)];
  assign lookup_index_o = indices[slot_t'(lookup_tag_i)];

  assign period_ends = !paused_i && elapsed_q >= timeout_i;
  assign overdue_o = period_ends && old_q[earliest_q];
  assign overdue_index_o = indices[earliest_q];

  always_ff @(posedge clk_i) begin
    scanned_q <= scanned_q == slot_t'(Tags - 1) ? '0 : scanned_q + 1'b1;
    if (old_q[scanned_q] && (!old_q[earliest_q] || indices[scanned_q] < overdue_index_o)) earliest_q <= scanned_q;
    if (rst_i) begin
      scanned_q  <= '0;
      earliest_q <= '0;
    end
  end

  always_ff @(posedge clk_i) begin
    if (!paused_i) elapsed_q <= period_ends ? 32'd1 : elapsed_q + 1'b1;
    if (period_ends) old_q <= out_q;
    if (take_i) begin
      indices[slot_t'(free_tag_o)] <= take_index_i;
      out_q[slot_t'(free_tag_o)]   <= 1'b1;
    end
    if (release_i) begin
      out_q[slot_t'(lookup_tag_i)] <= 1'b0;
      old_q[slot_t'(lookup_tag_i)] <= 1'b0;
    end
    if (rst_i) begin
      out_q <= '0;
      old_q <= '0;
      elapsed_q <= 32'd1;
    end
  end
endmodule
