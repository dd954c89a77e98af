// Cuts a core's words of Group beats into the beats of a whole frame, with zeros where the core gives none.
//
// The ending is taken with the core's last word. A word that is misframed puts out_last_o out of place,
// which the rig then reports. Valid/ready on both sides.
module axis_unpacker #(
    parameter int               Width       = 4,
    parameter int               Beats       = 8,
    parameter int               Group       = 2,
    parameter logic [Beats-1:0] Given       = '1,
    parameter int               EndingWidth = 17
) (
    input  logic                              clk_i,
    input  logic                              rst_i,
    input  logic                              in_valid_i,
    output logic                              in_ready_o,
    input  logic [      Group-1:0][Width-1:0] in_data_i,
    input  logic                              in_misframed_i,
    input  logic [EndingWidth-1:0]            in_ending_i,
    input  logic                              may_end_i,       // The frame's last beat may leave.
    output logic                              out_valid_o,
    input  logic                              out_ready_i,
    output logic [      Width-1:0]            out_data_o,
    output logic                              out_last_o,
    output logic [EndingWidth-1:0]            out_ending_o
);
  typedef logic [$clog2(Beats+1)-1:0] beat_t;
  typedef logic [$clog2(Group+1)-1:0] place_t;

  function automatic int last_given();
    for (int beat = Beats - 1; beat > 0; beat--) if (Given[beat]) return beat;
    return 0;
  endfunction
  localparam int LastGiven = last_given();

  beat_t beat_q;
  place_t place_q;
  logic [EndingWidth-1:0] ending_q;
  logic past_core_q, is_given, ends_core, ends_word, ends_frame, may_leave;

  assign is_given = Given[int'(beat_q)];
  assign ends_core = beat_q == beat_t'(LastGiven);
  assign ends_word = is_given && (ends_core || place_q == place_t'(Group - 1));
  assign ends_frame = beat_q == beat_t'(Beats - 1);
  assign may_leave = !ends_frame || may_end_i;

  assign out_valid_o = (in_valid_i || past_core_q) && may_leave;
  assign in_ready_o = out_ready_i && ends_word && may_leave;
  assign out_data_o = is_given ? in_data_i[int'(place_q)] : '0;
  assign out_last_o = ends_frame ^ (ends_word && in_misframed_i);
  assign out_ending_o = !ends_frame ? '0 : past_core_q ? ending_q : in_ending_i;

  always_ff @(posedge clk_i) begin
    if (out_valid_o && out_ready_i) begin
      beat_q <= ends_frame ? '0 : beat_q + 1'b1;
      past_core_q <= !ends_frame && (past_core_q || ends_core);
      if (is_given) place_q <= ends_word ? '0 : place_q + 1'b1;
      if (ends_core) ending_q <= in_ending_i;
    end
    if (rst_i) begin
      beat_q <= '0;
      place_q <= '0;
      past_core_q <= 1'b0;
    end
  end

`ifdef RIG_ASSERTIONS
  // This holds only if the core keeps the same rule.
  stream_checker #(
      .Width(Width + 1)
  ) u_output_rules (
      .*,
      .valid_i(out_valid_o),
      .ready_i(out_ready_i),
      .data_i ({out_data_o, out_last_o})
  );
`endif
endmodule
