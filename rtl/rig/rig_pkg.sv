// Types and constants that the rig's modules share.
package rig_pkg;
  localparam int SegmentBits = 256;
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

  // Closes each frame on the output stream.
  typedef struct packed {
    logic        converged;
    iterations_t iterations;
    index_t      index;
  } outcome_t;

  typedef struct packed {
    outcome_t outcome;
    length_t  bit_errors;
    length_t  info_bit_errors;
  } score_t;

  typedef struct packed {
    count_t frames;
    count_t frame_errors;
    count_t bit_errors;
    count_t squared_bit_errors;
    count_t info_frame_errors;
    count_t info_bit_errors;
    count_t squared_info_bit_errors;
    count_t undetected;
    count_t iterations;
  } totals_t;

  /* verilator lint_off UNUSEDSIGNAL */
  function automatic logic writes_to(table_write_t write, target_e target);
    return write.valid && write.target == target;
  endfunction
  /* verilator lint_on UNUSEDSIGNAL */
endpackage
