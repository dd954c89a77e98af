// One window of a plane of marks, one enabled clock after it is asked for. Bits past the beat's end are 0.
//
// A built-in code's marks are the constant Marks. Of what the host writes for them, only this is kept: whether
// it was all 0, which is how the host turns counting off.
module window_marks
  import rig_build_pkg::*;
  import rig_pkg::*;
#(
    parameter  target_e                 Target     = TargetCounted,
    parameter  plane_t  [MarkBeats-1:0] Marks      = CountedMarks,
    parameter  int                      Width      = BeatValues,
    localparam int                      Windows    = (BeatValues + Width - 1) / Width,
    localparam int                      WindowBits = Windows > 1 ? $clog2(Windows) : 1
) (
    input  logic                          clk_i,
    /* verilator lint_off UNUSEDSIGNAL */
    input  logic                          rst_i,          // Loaded marks outlast it.
    /* verilator lint_on UNUSEDSIGNAL */
    input  table_write_t                  table_write_i,
    input  logic                          read_i,
    input  beat_t                         beat_i,
    input  logic         [WindowBits-1:0] window_i,
    output logic         [     Width-1:0] marks_o
);
  typedef logic [Windows-1:0][Width-1:0] windows_t;

  windows_t windows;
  logic [Width-1:0] window_q;

  if (FixedCode) begin : g_built_in
    logic in_use_q;

    assign windows = $bits(windows_t)'(Marks[MaxBeats>1?beat_i : '0]);
    assign marks_o = window_q;

    always_ff @(posedge clk_i) begin
      if (read_i) window_q <= in_use_q ? windows[Windows>1?window_i : '0] : '0;
      if (writes_to(table_write_i, Target)) begin
        in_use_q <= table_write_i.data != '0 || (in_use_q && table_write_i.address != '0);
      end
      if (rst_i) in_use_q <= 1'b1;
    end

  end else begin : g_loaded
    logic [Width-1:0] stored;

    assign windows = $bits(windows_t)'({BeatValues{1'b1}});
    assign marks_o = Windows > 1 ? stored & window_q : stored;

    always_ff @(posedge clk_i) if (read_i) window_q <= windows[Windows>1?window_i : '0];

    beat_table #(
        .Target(Target),
        .Width (Width)
    ) u_table (
        .clk_i,
        .table_write_i,
        .read_i,
        .beat_i,
        .entry_i('0),
        .window_i,
        .bits_o (stored)
    );
  end
endmodule
