// Remembers the index of each frame in flight under its tag, is the watchdog over them, and names a faulty frame.
//
// The lowest free tag is handed out. Time is cut into periods of timeout_i + 1 clocks, not counting those with
// paused_i high; a frame that is out for a whole period is overdue, even while other frames come and go.
//
// That, or a breach_i by the frame with lookup_tag_i, raises halted_o, and no tag may be released from then on.
// The table then goes through its tags for the lowest index among the suspects, since the frames behind a stuck
// one are late through no fault of their own. fault_o is set when it has the answer.
module tag_table
  import rig_build_pkg::*;
  import rig_pkg::*;
(
    input logic clk_i,
    input logic rst_i,

    output logic   free_o,
    output slot_t  free_tag_o,
    input  logic   take_i,
    input  index_t take_index_i,

    input slot_t entry_tag_i,
    output entry_t entry_o,  // which codeword the frame with entry_tag_i was sent as

    input tag_t lookup_tag_i,
    output logic lookup_found_o,
    output index_t lookup_index_o,
    input logic release_i,  // frees lookup_tag_i

    input  logic   [31:0] timeout_i,
    input  logic          paused_i,
    input  fault_e        breach_i,
    output logic          halted_o,
    output fault_e        fault_o,
    output index_t        fault_index_o
);
  logic [$bits(index_t)-1:0] indices[2**$bits(slot_t)];
  logic [$bits(entry_t)-1:0] entries[2**$bits(slot_t)];
  logic [Tags-1:0] out_q;
  logic [Tags-1:0] suspect_q;  // out since before this period, or in breach
  logic [31:0] elapsed_q;
  logic period_ends_q;
  slot_t looked_up, scanned_q;
  fault_e cause_q;

  always_comb begin
    free_tag_o = '0;
    for (int tag = Tags - 1; tag >= 0; tag--) if (!out_q[tag]) free_tag_o = slot_t'(tag);
  end

  assign looked_up = slot_t'(lookup_tag_i);
  assign entry_o = entries[entry_tag_i];
  assign lookup_found_o = int'(lookup_tag_i) < Tags && out_q[looked_up];
  assign lookup_index_o = indices[halted_o?scanned_q : looked_up];
  assign halted_o = cause_q != FaultNone;

  always_ff @(posedge clk_i) if (take_i) indices[free_tag_o] <= take_index_i;
  always_ff @(posedge clk_i) if (take_i) entries[free_tag_o] <= entry_t'(take_index_i);

  always_ff @(posedge clk_i) begin
    automatic logic [Tags-1:0] released = release_i ? Tags'(1) << looked_up : '0;
    automatic logic [Tags-1:0] taken = take_i ? Tags'(1) << free_tag_o : '0;
    automatic logic [Tags-1:0] free = ~out_q;

    out_q <= (out_q | taken) & ~released;
    // The sources' handshakes hang on this, so it comes from a register. Taking a tag clears the lowest free bit.
    if (release_i) free_o <= 1'b1;
    else if (take_i) free_o <= (free & (free - 1'b1)) != '0;
    period_ends_q <= !paused_i && !period_ends_q && elapsed_q >= timeout_i;
    if (period_ends_q) elapsed_q <= 32'd1;
    else if (!paused_i) elapsed_q <= elapsed_q + 1'b1;

    if (!halted_o && breach_i != FaultNone) begin
      cause_q   <= breach_i;
      suspect_q <= Tags'(1) << looked_up;
    end else if (!halted_o) begin
      // release_i comes late in the clock, so it only chooses between two answers that are ready.
      automatic logic overdue = release_i ? (suspect_q & ~(Tags'(1) << looked_up)) != '0 : suspect_q != '0;
      if (period_ends_q && overdue) cause_q <= FaultTimeout;
      suspect_q <= (period_ends_q && !overdue ? out_q : suspect_q) & ~released;
    end

    if (rst_i) begin
      {out_q, suspect_q, period_ends_q} <= '0;
      free_o <= 1'b1;
      elapsed_q <= 32'd1;
      cause_q <= FaultNone;
    end
  end

  // The search

  index_t candidate_q;
  logic is_suspect_q, named_q, searched_q;

  always_ff @(posedge clk_i) begin
    if (halted_o) begin
      candidate_q  <= lookup_index_o;
      is_suspect_q <= suspect_q[scanned_q];
      if (scanned_q == slot_t'(Tags - 1)) searched_q <= 1'b1;
      else scanned_q <= scanned_q + 1'b1;
      if (is_suspect_q && (!named_q || candidate_q < fault_index_o)) {named_q, fault_index_o} <= {1'b1, candidate_q};
      if (searched_q) fault_o <= cause_q;
    end
    if (rst_i) begin
      {scanned_q, is_suspect_q, named_q, searched_q, fault_index_o} <= '0;
      fault_o <= FaultNone;
    end
  end

`ifdef RIG_ASSERTIONS
  a_only_a_free_tag_is_taken :
  assert property (@(posedge clk_i) disable iff (rst_i) !take_i || free_o);

  a_only_a_tag_in_flight_is_released :
  assert property (@(posedge clk_i) disable iff (rst_i) !release_i || (lookup_found_o && !halted_o));

  a_free_means_that_a_tag_is_free :
  assert property (@(posedge clk_i) disable iff (rst_i) free_o == (out_q != '1));
`endif
endmodule
