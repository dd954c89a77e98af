// Types and constants that the rig's modules share.
package rig_pkg;
  import rig_build_pkg::*;

  localparam int SegmentBits = 256;
  localparam int DrawsPerCall = 4;
  localparam int PoolBits = 4;
  localparam int HistogramBits = 10;
  localparam int FailureDepthBits = 6;

  localparam logic [31:0] PurposeNoise = 32'd0;
  localparam logic [31:0] PurposeDecoderSeed = 32'd2;

  typedef logic [63:0] index_t;
  typedef logic [63:0] seed_t;
  typedef logic [63:0] digest_t;
  typedef logic [63:0] count_t;
  typedef logic [7:0] tag_t;
  typedef logic [15:0] iterations_t;
  typedef logic [23:0] length_t;  // bits or beats of a frame

  // The sizes that follow from a build's constants.

  localparam int BeatBits = BeatValues * ValueBits;
  localparam bit HasGaps = BscGenerators > 0;

  typedef logic [BeatValues-1:0] plane_t;  // a bit for each value of a beat
  typedef logic [BeatBits-1:0] values_t;
  typedef logic [(MaxBeats > 1 ? $clog2(MaxBeats) : 1)-1:0] beat_t;
  typedef logic [$clog2(MaxBeats*BeatValues+1)-1:0] weight_t;  // a number of bits of one frame
  typedef logic [$clog2(Tags)-1:0] slot_t;  // the bits of a tag that are in use
  typedef logic [PoolBits-1:0] entry_t;
  typedef logic [$clog2(Groups+1)-1:0] stride_t;  // from one frame of a group to its next

  // A frame's noise is made in parts: a segment of a BSC, or the four soft values of one call.
  localparam int MaxParts = MaxBeats * BeatValues / (HasBins ? DrawsPerCall : SegmentBits) + 1;
  typedef logic [$clog2(MaxParts+2*Generators)-1:0] part_t;

  // The source makes soft values this many beats ahead, since a decoder takes a frame in a burst.
  localparam int AheadBits = MaxBeats > 512 ? $clog2(MaxBeats) : 9;

  // A frame that is being made is known by the low bits of its index. See index_near.
  typedef logic [AheadBits+$clog2(Groups)+1:0] low_index_t;

  // A draw's count is the number of thresholds that it reaches: a gap, or a bin of the soft channel.
  localparam int BinLevels = ValueBits < 2 ? 2 : ValueBits;
  typedef logic [8:0] reached_t;

  // The guide has a cell for each value of a draw's top bits. See guided_search.
  localparam int CellBits = 11;

  typedef struct packed {
    reached_t             below;      // thresholds that every draw in the cell reaches
    logic                 crowded;    // more than one threshold lies in the cell
    logic                 empty;      // none does
    logic [31-CellBits:0] threshold;  // the low bits of the first
  } guide_cell_t;

  typedef struct packed {
    logic                valid;
    logic [CellBits-1:0] address;
    guide_cell_t         content;
  } guide_write_t;

  // Values of the table_address register's target field.
  typedef enum logic [2:0] {
    TargetDecoder,
    TargetThresholds,
    TargetPool,
    TargetSent,
    TargetKnown,
    TargetCounted,
    TargetInfo,
    TargetBins
  } target_e;

  typedef struct packed {
    logic        valid;
    target_e     target;
    logic [23:0] address;
    logic [31:0] data;
  } table_write_t;

  // Values of the status register's fault field.
  typedef enum logic [1:0] {
    FaultNone,
    FaultTimeout,
    FaultUnknownTag,
    FaultWrongLength
  } fault_e;

  // What comes from the lanes with each beat of decisions, and what the scorer adds to it.
  typedef struct packed {
    tag_t        tag;
    logic        last;
    iterations_t iterations;
    logic        converged;
    beat_t       beat;
    entry_t      entry;
  } label_t;

  // Closes each frame on the output stream.
  typedef struct packed {
    logic        converged;
    iterations_t iterations;
    index_t      index;
  } outcome_t;

  typedef struct packed {
    outcome_t outcome;
    weight_t  bit_errors;
    weight_t  info_bit_errors;
  } score_t;

  // What each group counts for itself, since every frame adds to it.
  typedef struct packed {
    count_t frames;
    count_t iterations;
    count_t channel_errors;
    count_t signature;
    count_t histogram_count;
  } tally_t;

  // What only failed frames add to.
  typedef struct packed {
    count_t frame_errors;
    count_t bit_errors;
    count_t squared_bit_errors;
    count_t info_frame_errors;
    count_t info_bit_errors;
    count_t squared_info_bit_errors;
    count_t undetected;
  } totals_t;

  // The settings of a run. They stay still from its start to its end.
  typedef struct packed {
    logic        from_chip;
    logic        from_bins;
    logic        capture;
    logic [7:0]  magnitude;
    index_t      first_index;
    count_t      frames;
    beat_t       last_beat;
    logic [31:0] timeout;
  } run_t;

  /* verilator lint_off UNUSEDSIGNAL */
  function automatic logic writes_to(table_write_t write, target_e target);
    return write.valid && write.target == target;
  endfunction

  // A rig with one source has no choice, and synthesis then drops the other's logic.
  function automatic logic uses_bins(logic from_bins);
    return HasBins && (!HasGaps || from_bins);
  endfunction

  function automatic reached_t thresholds_in_table(logic from_bins);
    return reached_t'(uses_bins(from_bins) ? 2 ** BinLevels : SegmentBits);
  endfunction

  // The index with these low bits that lies ahead of `head`, by less than half their range.
  function automatic index_t index_near(index_t head, low_index_t low);
    localparam int Bits = $bits(low_index_t);
    logic wrapped = head[Bits-1] && !low[Bits-1];
    return {head[63:Bits] + (64 - Bits)'(wrapped), low};
  endfunction
  /* verilator lint_on UNUSEDSIGNAL */
endpackage
