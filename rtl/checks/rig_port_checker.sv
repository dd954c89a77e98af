// Watches a decoder's ports for a breach of the port contract (docs/port-contract.md), by either side.
//
// It is for simulation only, and needs no other file. Its ports have the decoder's names, so this line binds it:
//
//   bind my_decoder rig_port_checker #($bits(in_values_i), $bits(out_bits_o)) u_port_checker (.*);
//
// Tie each optional port that the decoder lacks to 0, as in (.*, .in_seed_i('0), .cfg_valid_i('0)).
//
// It begins to watch at the first reset. The first breach after a reset stays in `breach`, as text, with the tag
// of its frame in `breach_tag`. With Stops it also fails an assertion. A frame that never comes back is left to
// the testbench, which alone knows how long one may take.
module rig_port_checker #(
    parameter int InBits  = 1,
    parameter int OutBits = 1,
    parameter bit Stops   = 1'b1
) (
    input logic clk_i,
    input logic rst_i,
    input logic cfg_valid_i,

    input logic              in_valid_i,
    input logic              in_ready_o,
    input logic [InBits-1:0] in_values_i,
    input logic              in_last_i,
    input logic [       7:0] in_tag_i,
    input logic [      63:0] in_seed_i,

    input logic               out_valid_o,
    input logic               out_ready_i,
    input logic [OutBits-1:0] out_bits_o,
    input logic               out_last_o,
    input logic [        7:0] out_tag_o,
    input logic [       15:0] out_iterations_o,
    input logic               out_converged_o
);
  typedef logic [8*72-1:0] text_t;

  /* verilator lint_off PROCASSINIT */
  text_t breach  /*verilator public_flat_rd*/ = '0;
  logic [7:0] breach_tag  /*verilator public_flat_rd*/ = '0;
  logic watching_q = 1'b0;
  /* verilator lint_on PROCASSINIT */

  // What has gone in. A frame is in flight from the clock in which its first beat is offered.

  logic [255:0] in_flight_q;
  logic [InBits:0] in_payload_q;
  logic [7:0] in_tag_q;
  logic [63:0] in_seed_q;
  logic in_waits_q, entering, enters_last;
  int in_beats_q;  // of the frame that is entering
  int frame_beats_q;  // of the last frame that entered whole, and so of all that are in flight

  assign entering = in_waits_q || in_beats_q != 0;
  assign enters_last = in_valid_i && in_ready_o && in_last_i;

  // What has come out. The ending counts only on the last beat.

  logic [OutBits+17:0] out_payload, out_payload_q;
  logic [7:0] out_tag_q;
  logic out_waits_q, leaves_last, still_entering;
  int out_beats_q;

  assign out_payload = {out_bits_o, out_last_o, out_last_o ? {out_iterations_o, out_converged_o} : 17'b0};
  assign leaves_last = out_valid_o && out_ready_i && out_last_o;
  assign still_entering = entering ? out_tag_o == in_tag_q : in_valid_i && out_tag_o == in_tag_i && !in_flight_q[in_tag_i];

  // The rules. Each function gives the first that is broken in this clock, or nothing.

  function automatic text_t breach_by_decoder();
    int   entered = in_beats_q + int'(in_valid_i && in_ready_o);
    logic has_entered = !still_entering || enters_last;
    logic is_last = out_beats_q + 1 == (still_entering ? entered : frame_beats_q);

    if ($isunknown({out_valid_o, in_ready_o && in_valid_i})) return "valid or ready is unknown";
    if (!out_valid_o) return out_waits_q ? "valid fell before a beat was taken" : '0;
    if (out_waits_q && {out_tag_o, out_payload} !== {out_tag_q, out_payload_q}) begin
      return "a beat changed while it waited to be taken";
    end
    if (in_flight_q == '0 && !in_valid_i) return "valid is high with no frame in flight";
    if (!in_flight_q[out_tag_o] && !still_entering) return "a beat came with a tag that is not in flight";
    if (out_beats_q != 0 && out_tag_o != out_tag_q) return "another frame's beat came in the middle of a frame";
    if (has_entered ? out_last_o != is_last : out_last_o && out_beats_q < entered) begin
      return "a frame came back with `last` on the wrong beat";
    end
    if (leaves_last && !has_entered) return "a frame's last beat left before it had entered";
    return '0;
  endfunction

  function automatic text_t breach_by_driver();
    if (cfg_valid_i && (in_flight_q != '0 || in_valid_i))
      return "the driver wrote configuration with a frame in flight";
    if (!in_valid_i) return in_waits_q ? "the driver let valid fall before a beat was taken" : '0;
    if (in_waits_q && {in_values_i, in_last_i} !== in_payload_q) return "the driver changed a beat that was waiting";
    if (entering && {in_tag_i, in_seed_i} !== {in_tag_q, in_seed_q}) return "the driver changed a frame's tag or seed";
    if (enters_last && (in_flight_q & ~(256'b1 << in_tag_i)) != '0 && in_beats_q + 1 != frame_beats_q) begin
      return "the driver put frames of two lengths in flight";
    end
    if (!entering && in_flight_q[in_tag_i]) return "the driver used a tag that is in flight";
    return '0;
  endfunction

  always @(posedge clk_i) begin
    if (watching_q && !rst_i && breach == '0) begin
      automatic text_t found = breach_by_driver();
      // The decoder is not to blame for what it does once the driver has gone wrong.
      if (found != '0) begin
        breach_tag <= in_tag_i;
      end else begin
        found = breach_by_decoder();
        breach_tag <= out_waits_q || out_beats_q != 0 ? out_tag_q : out_tag_o;
      end
      breach <= found;
      assert (!Stops || found == '0)
      else $error("port contract: %0s", found);
    end

    in_waits_q  <= in_valid_i && !in_ready_o;
    out_waits_q <= out_valid_o && !out_ready_i;
    if (in_valid_i) begin
      {in_payload_q, in_tag_q, in_seed_q} <= {in_values_i, in_last_i, in_tag_i, in_seed_i};
      in_flight_q[in_tag_i] <= 1'b1;
      if (in_ready_o) in_beats_q <= in_last_i ? 0 : in_beats_q + 1;
      if (enters_last) frame_beats_q <= in_beats_q + 1;
    end
    if (out_valid_o) begin
      {out_payload_q, out_tag_q} <= {out_payload, out_tag_o};
      if (out_ready_i) out_beats_q <= out_last_o ? 0 : out_beats_q + 1;
      if (leaves_last) in_flight_q[out_tag_o] <= 1'b0;
    end

    if (rst_i) begin
      {in_flight_q, in_waits_q, in_beats_q, out_waits_q, out_beats_q, breach} <= '0;
      watching_q <= 1'b1;
    end
  end
endmodule
