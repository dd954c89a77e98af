// One min-sum check node, with all its edges side by side. It takes a new check in every clock.
//
// After Stages clocks it gives the new messages, and each sum with its old message swapped for the new one. Those
// totals are not yet saturated, and come from logic. An edge in Repeats meets a block column that an earlier edge
// of the check meets too, so its total is only the change. With first_i the old messages count as 0. With mute_i
// the new ones are 0. odd_o comes after one clock, and says that the signs which came in have odd parity.
//
// Without Pipelined every output comes from logic, in the same clock. Without Layered, sums_i holds what each bit
// sends, within MessageBits, so there are no old messages to take off and no totals.
module qc_ring_node
  import qc_code_pkg::*;
  import qc_node_pkg::*;
#(
    parameter int                Degree    = 7,
    parameter int                Stages    = Degree > 2 ? $clog2(Degree) : 1,
    parameter logic [Degree-1:0] Repeats   = '0,
    parameter bit                Pipelined = 1'b1,
    parameter bit                Layered   = 1'b1
) (
    /* verilator lint_off UNUSEDSIGNAL */
    input  logic                  clk_i,       // Only a pipeline uses it.
    /* verilator lint_on UNUSEDSIGNAL */
    input  logic                  first_i,
    input  logic                  mute_i,
    input  sum_t     [Degree-1:0] sums_i,
    input  message_t [Degree-1:0] messages_i,
    output logic                  odd_o,
    output wide_t    [Degree-1:0] totals_o,
    output message_t [Degree-1:0] messages_o
);
  /* verilator no_inline_module */
  localparam int Depth = $clog2(Degree);
  localparam size_t Largest = size_t'(Corrected[2**SizeBits-1]);

  if (Stages != (Depth > 1 ? Depth : 1)) begin : g_bad_stages
    $error("a check of degree %0d does not take %0d stages", Degree, Stages);
  end

  // As logic, so short a comparison is smaller and faster than a carry chain.
  function automatic size_t lesser(size_t a, size_t b);
    logic a_is_less = 1'b0;
    for (int i = 0; i < SizeBits; i++) a_is_less = (!a[i] && b[i]) || (a[i] == b[i] && a_is_less);
    return a_is_less ? a : b;
  endfunction

  // The first stage forms what each bit sends. Scale and offset never change which size is the least, so they
  // are applied here, in the table that takes the sign off.

  function automatic logic [2**MessageBits-1:0][SizeBits-1:0] corrected_sizes();
    for (int code = 0; code < 2 ** MessageBits; code++) begin
      automatic int size = code < 2 ** SizeBits ? code : 2 ** MessageBits - code;
      corrected_sizes[code] = size < 2 ** SizeBits ? size_t'(Corrected[size%2**SizeBits]) : Largest;
    end
  endfunction

  localparam logic [2**MessageBits-1:0][SizeBits-1:0] SizeOf = corrected_sizes();

  size_t [Degree-1:0] sizes;
  logic  [Degree-1:0] signs;

  for (genvar e = 0; e < Degree; e++) begin : g_edge
    wide_t difference, rest, waited;
    size_t old_size, size;
    logic fits;

    assign old_size = first_i ? '0 : messages_i[e].size;
    assign difference = Layered ? plus(
        wide_t'(signed'(sums_i[e])), !messages_i[e].negative, old_size
    ) : wide_t'(signed'(sums_i[e][SizeBits:0]));
    assign fits = difference[WideBits-1:SizeBits] == '0 || difference[WideBits-1:SizeBits] == '1;
    assign size = fits ? SizeOf[difference[SizeBits:0]] : Largest;
    assign rest = Repeats[e] ? plus('0, !messages_i[e].negative, old_size) : difference;

    if (Pipelined) begin : g_pipeline
      always_ff @(posedge clk_i) {sizes[e], signs[e]} <= {size, difference[WideBits-1]};

      // The differences wait for the answers. These are registers, of which a chip has plenty, and not LUTs.
      for (genvar stage = 0; stage < Stages; stage++) begin : g_wait
        (* keep *)wide_t rest_q;
        logic  negative;

        if (stage == 0) begin : g_first
          always_ff @(posedge clk_i) rest_q <= rest;
          assign negative = signs[e] ^ odd_o;
        end else begin : g_later
          always_ff @(posedge clk_i) {rest_q, negative} <= {g_wait[stage-1].rest_q, g_wait[stage-1].negative};
        end
      end

      assign {waited, messages_o[e].negative} = {g_wait[Stages-1].rest_q, g_wait[Stages-1].negative};
    end else begin : g_at_once
      assign {sizes[e], signs[e]} = {size, difference[WideBits-1]};
      assign {waited, messages_o[e].negative} = {rest, signs[e] ^ odd_o};
    end

    assign totals_o[e] = Layered ? plus(waited, messages_o[e].negative, messages_o[e].size) : '0;
  end

  assign odd_o = ^signs;

  // The least of the other edges comes from one binary tree, whose node i has the children 2i and 2i + 1 and whose
  // leaves are the edges. On the way up a node gets the least below it, and on the way down the least that is not
  // below it. Each stage does two levels.

  typedef size_t [2*Degree-1:1] tree_t;

  function automatic int depth_of(int node);
    return $clog2(node + 1) - 1;
  endfunction

  function automatic tree_t after_level(tree_t tree, int level);
    after_level = tree;
    for (int node = 2; node < 2 * Degree; node++) begin
      if (node < Degree && depth_of(node) == Depth - level) begin
        after_level[node] = lesser(tree[2*node], tree[2*node+1]);
      end
      // The two halves of the tree are all that is not below each other, so they take no level of their own.
      if (node >= 4 && depth_of(node) == level - Depth + 2) begin
        after_level[node] = lesser(tree[node<8?(node/2)^1 : node/2], tree[node^1]);
      end
    end
  endfunction

  for (genvar stage = 0; stage < Stages; stage++) begin : g_tree
    /* verilator lint_off UNUSEDSIGNAL */
    tree_t tree;  // A stage needs only some of its nodes.
    /* verilator lint_on UNUSEDSIGNAL */

    if (stage == 0) begin : g_leaves
      assign tree = $bits(tree_t)'({sizes, {Degree{Largest}}} >> SizeBits);
    end else begin : g_levels
      tree_t next;

      always_comb begin
        if (stage == Stages - 1 && mute_i) next = '0;
        else next = after_level(after_level(g_tree[stage-1].tree, 2 * stage - 1), 2 * stage);
      end

      if (Pipelined) begin : g_register
        always_ff @(posedge clk_i) tree <= next;
      end else begin : g_wire
        assign tree = next;
      end
    end
  end

  for (genvar e = 0; e < Degree; e++) begin : g_answer
    localparam int Leaf = Degree + e;

    if (Degree == 1) begin : g_alone
      assign messages_o[e].size = mute_i ? '0 : Largest;
    end else begin : g_of_others
      assign messages_o[e].size = Stages == 1 && mute_i ? '0 : g_tree[Stages-1].tree[Leaf<4?Leaf^1 : Leaf];
    end
  end
endmodule
