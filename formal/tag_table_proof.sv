// The tag table never hands out a tag that is in flight, or more tags than it has, and keeps each one's index.
//
// The inputs are held back as lane_group holds them. One tag, which the prover may choose, is followed.
module tag_table_proof
  import rig_build_pkg::*;
  import rig_pkg::*;
(
    input logic         clk_i,
    input logic         reset_i,
    input logic         wants_tag_i,
    input logic  [ 5:0] index_i,
    input logic         returns_i,
    input tag_t         lookup_tag_i,
    input slot_t        entry_tag_i,
    input logic  [31:0] timeout_i,
    input logic         paused_i,
    input logic  [ 1:0] any_breach_i,
    input slot_t        chosen_i
);
  logic rst_i, free_o, take_i, release_i, lookup_found_o, halted_o;
  slot_t  free_tag_o;
  entry_t entry_o;
  index_t lookup_index_o;

  first_reset u_reset (.*);

  assign take_i = wants_tag_i && free_o;
  assign release_i = returns_i && lookup_found_o && !halted_o;

  tag_table u_tags (
      .*,
      .take_index_i (index_t'(index_i)),
      .breach_i     (fault_e'(any_breach_i)),
      .fault_o      (),
      .fault_index_o()
  );

  slot_t followed_q;
  logic out_q, looked_up;
  logic [5:0] index_q;

  assign looked_up = lookup_tag_i == tag_t'(followed_q);

  always_ff @(posedge clk_i) begin
    if (release_i && looked_up) out_q <= 1'b0;
    if (take_i && free_tag_o == followed_q) {out_q, index_q} <= {1'b1, index_i};
    if (rst_i) {out_q, followed_q} <= {1'b0, chosen_i};

    if (!rst_i) begin
      a_the_tag_exists : assert (!take_i || int'(free_tag_o) < Tags);
      a_no_tag_is_out_twice : assert (!(take_i && out_q && free_tag_o == followed_q));
      a_it_is_found_while_it_is_out : assert (!looked_up || lookup_found_o == out_q);
      a_its_index_is_kept : assert (!(looked_up && out_q && !halted_o) || lookup_index_o[5:0] == index_q);
      a_its_codeword_is_kept : assert (!(entry_tag_i == followed_q && out_q) || entry_o == entry_t'(index_q));
    end
  end
endmodule
