// Gathers those beats of a frame that a core takes into words of Group beats, the first beat lowest.
//
// A frame's last word is filled with zeros, and has last_o. Valid/ready on both sides.
module axis_packer #(
    parameter int               Width = 6,
    parameter int               Beats = 8,
    parameter int               Group = 2,
    parameter logic [Beats-1:0] Taken = '1
) (
    input  logic                        clk_i,
    input  logic                        rst_i,
    input  logic                        in_valid_i,
    output logic                        in_ready_o,
    input  logic [Width-1:0]            in_data_i,
    output logic                        first_o,      // The beat on offer is its frame's first.
    output logic                        out_valid_o,
    input  logic                        out_ready_i,
    output logic [Group-1:0][Width-1:0] out_data_o,
    output logic                        out_last_o
);
  typedef logic [$clog2(Beats+1)-1:0] beat_t;
  typedef logic [$clog2(Group+1)-1:0] place_t;

  function automatic int last_taken();
    for (int beat = Beats - 1; beat > 0; beat--) if (Taken[beat]) return beat;
    return 0;
  endfunction
  localparam int LastTaken = last_taken();

  beat_t  beat_q;
  place_t place_q;
  logic is_last, is_full;

  assign in_ready_o = !rst_i && (!out_valid_o || out_ready_i);
  assign first_o = beat_q == '0;
  assign is_last = beat_q == beat_t'(LastTaken);
  assign is_full = is_last || place_q == place_t'(Group - 1);

  always_ff @(posedge clk_i) begin
    if (out_ready_i) out_valid_o <= 1'b0;
    if (in_valid_i && in_ready_o) begin
      beat_q <= beat_q == beat_t'(Beats - 1) ? '0 : beat_q + 1'b1;
      if (Taken[int'(beat_q)]) begin
        if (place_q == '0) out_data_o <= '0;
        out_data_o[int'(place_q)] <= in_data_i;
        out_valid_o <= is_full;
        out_last_o <= is_last;
        place_q <= is_full ? '0 : place_q + 1'b1;
      end
    end
    if (rst_i) begin
      beat_q <= '0;
      place_q <= '0;
      out_valid_o <= 1'b0;
    end
  end

`ifdef RIG_ASSERTIONS
  stream_checker #(
      .Width(Group * Width + 1)
  ) u_output_rules (
      .*,
      .valid_i(out_valid_o),
      .ready_i(out_ready_i),
      .data_i ({out_data_o, out_last_o})
  );
`endif
endmodule
