// Turns the four gaps of one call into errors in their segment, which is held as Rows rows of 32 bits.
//
// A call starts at start_i, the first position that is not yet decided, and the segment ends before length_i.
// Three steps later again_o says whether the segment needs another call, and next_start_o where that starts.
// That call's gaps must come exactly LoopSteps steps after this one's.
//
// After five steps, rows_o holds each row that the call touched, complete so far, and touched_o says which.
// The others are 0. Errors come in ascending order, so a call shares at most one row with the call before. That
// row is carried over, and nothing has to be read back from where the rows are stored.
module error_placer
  import rig_pkg::*;
#(
    parameter int Rows      = 8,
    parameter int LoopSteps = 8
) (
    input  logic                              clk_i,
    input  logic                              rst_i,
    input  logic                              step_i,
    input  reached_t [DrawsPerCall-1:0]       gaps_i,
    input  logic     [             7:0]       start_i,
    input  logic     [             8:0]       length_i,
    output logic                              again_o,
    output logic     [             7:0]       next_start_o,
    output logic     [             2:0]       errors_o,      // how many the call placed; it comes with again_o
    output logic     [        Rows-1:0][31:0] rows_o,
    output logic     [        Rows-1:0]       touched_o
);
  typedef logic [10:0] position_t;  // Four gaps can reach this far past a segment's start.

  // Gaps to positions, two in each step.

  position_t [1:0] early_q;
  reached_t [3:2] late_gaps_q;
  position_t [3:0] positions_q;
  logic [1:0][7:0] start_q;
  logic [1:0][8:0] length_q;

  always_ff @(posedge clk_i) begin
    if (step_i) begin
      automatic position_t first = position_t'(start_i) + position_t'(gaps_i[0]);
      automatic position_t third = early_q[1] + position_t'(late_gaps_q[2]) + 1'b1;
      early_q <= {first + position_t'(gaps_i[1]) + 1'b1, first};
      positions_q <= {third + position_t'(late_gaps_q[3]) + 1'b1, third, early_q};
      late_gaps_q <= gaps_i[3:2];
      start_q <= {start_q[0], start_i};
      length_q <= {length_q[0], length_i};
    end
  end

  // Positions to rows and columns.

  logic [3:0][2:0] row_q;
  logic [3:0][4:0] column_q;
  logic [3:0] inside_q, joins_q;  // It lies in the segment; and in the row of the error before it.

  always_ff @(posedge clk_i) begin
    if (step_i) begin
      automatic position_t next_start = positions_q[3] + 1'b1;
      for (int i = 0; i < 4; i++) begin
        {row_q[i], column_q[i]} <= positions_q[i][7:0];
        inside_q[i] <= positions_q[i] < position_t'(length_q[1]);
      end
      joins_q[0] <= start_q[1][4:0] != '0 && positions_q[0][7:5] == start_q[1][7:5];
      for (int i = 1; i < 4; i++) joins_q[i] <= positions_q[i][7:5] == positions_q[i-1][7:5];
      again_o <= next_start < position_t'(length_q[1]);
      next_start_o <= next_start[7:0];
    end
  end

  assign errors_o = 3'(inside_q[0]) + 3'(inside_q[1]) + 3'(inside_q[2]) + 3'(inside_q[3]);

  // Each error's pattern is its row up to and including it. A row takes the pattern of its last error.

  logic [3:0][31:0] patterns_q;
  logic [31:0] carried;
  logic [1:0][Rows-1:0] last_error_q;  // for each row, the two bits of its number
  logic [Rows-1:0] touched_q;

  memory_delay #(
      .Width(32),
      .Depth(LoopSteps - 1)
  ) u_carried (
      .clk_i,
      .rst_i,
      .enable_i(step_i),
      .data_i  (patterns_q[3]),
      .data_o  (carried)
  );

  always_ff @(posedge clk_i) begin
    if (step_i) begin
      automatic logic [31:0] pattern = carried;
      automatic logic [3:0][Rows-1:0] hits = '0;
      for (int i = 0; i < 4; i++) begin
        pattern = (joins_q[i] ? pattern : '0) | 32'd1 << column_q[i];
        patterns_q[i] <= pattern;
      end
      for (int i = 0; i < 4; i++) hits[i] = inside_q[i] ? Rows'(1) << row_q[i] : '0;
      touched_q <= hits[0] | hits[1] | hits[2] | hits[3];
      last_error_q <= {hits[3] | hits[2], hits[3] | (hits[1] & ~hits[2])};
      for (int row = 0; row < Rows; row++) begin
        rows_o[row] <= touched_q[row] ? patterns_q[{last_error_q[1][row], last_error_q[0][row]}] : '0;
      end
      touched_o <= touched_q;
    end
  end
endmodule
