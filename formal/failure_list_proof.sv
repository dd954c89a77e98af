// The list of failures never overflows, however many frames fail and however slowly the host reads.
//
// Each group's real scorer is here, held by room_o as in lane_group, since the list's margin must cover the
// frames that are inside it. The assertions are those of failure_list and of its queues.
module failure_list_proof
  import rig_build_pkg::*;
  import rig_pkg::*;
(
    input logic                clk_i,
    input logic                reset_i,
    input logic                next_i,
    input logic   [Groups-1:0] offered_i,
    input logic   [Groups-1:0] wrong_i,
    input label_t [Groups-1:0] labels_i,
    input logic   [Groups-1:0] fails_i
);
  logic rst_i;
  logic [Groups-1:0] scored, room;

  first_reset u_reset (.*);

  for (genvar group = 0; group < Groups; group++) begin : g_group
    scorer u_scorer (
        .clk_i,
        .rst_i,
        .power_on_i    (rst_i),
        .table_write_i ('0),
        .digest_valid_i(1'b0),
        .digest_tag_i  ('0),
        .digest_i      ('0),
        .go_i          (offered_i[group] && room[group]),
        .done_o        (),
        .bits_i        ('0),
        .wrong_i       (wrong_i[group]),
        .label_i       (labels_i[group]),
        .index_i       ('0),
        .score_valid_o (scored[group]),
        .score_o       (),
        .input_digest_o(),
        .error_digest_o()
    );
  end

  failure_list u_list (
      .clk_i,
      .rst_i,
      .valid_i  (scored & fails_i),
      .scores_i ('0),
      .room_o   (room),
      .next_i,
      .level_o  (),
      .oldest_o (),
      .totals_o (),
      .settled_o()
  );

  // The level is what the list holds, two clocks late. The prover would take hours to find that out for itself.
  logic [FailureDepthBits:0] stored;

  assign stored = u_list.u_list.tail_q - u_list.u_list.head_q;

  always_ff @(posedge clk_i) begin
    if (!rst_i) begin
      a_the_level_is_true :
      assert (int'(u_list.level_o) + int'(u_list.pushed_q) == int'(stored) + int'(u_list.readable));
      a_the_level_is_bounded : assert (int'(u_list.level_o) <= 2 ** FailureDepthBits);
    end
  end
endmodule
