// An elementary check node, S-xB (Harb 2018, 3.1.2.3): each clock it gives the cheapest of its paths' first bubbles.
//
// Its map and its steps are those of node `Node` in ems_network_pkg. Of equal bubbles, that of the earlier path wins.
// It leaves redundant symbols to the variable node (3.1.4.7). Outside its steps, the output means nothing.
module ems_elementary_node
  import ems_network_pkg::*;
  import ems_pkg::*;
#(
    parameter int Node = 0
) (
    input  logic    clk_i,
    input  step_t   step_i,
    // A list may use fewer marks than the type has.
    /* verilator lint_off UNUSEDSIGNAL */
    input  bubble_t left_i,
    /* verilator lint_on UNUSEDSIGNAL */
    input  entry_t  right_i,
    output bubble_t bubble_o
);
  localparam int Paths = FirstPath[Node+1] - FirstPath[Node];
  localparam int Begin = Start[FirstNodeList+Node];
  localparam int LeftStart = Start[Left[Node]];
  localparam int RightStart = Start[Right[Node]];
  localparam int LeftBits = $bits(entry_t) + MarksOf[Left[Node]];
  localparam int RightBits = $bits(entry_t);
  localparam marks_t RightMark = Mark[Node] < 0 ? '0 : marks_t'(1) << Mark[Node];

  bubble_t heads[Paths];
  logic [Paths-1:0] takes;

  for (genvar path = 0; path < Paths; path++) begin : g_path
    localparam bit IsRow = PathIsRow[FirstPath[Node]+path] != 0;
    localparam int Place = PathPlace[FirstPath[Node]+path];
    // Along a row the left entry stands and the right one moves, and along a column it is the other way round.
    localparam int FirstMoving = IsRow && Place > 0 ? Place : Place + 1;
    localparam int MovingBits = IsRow ? RightBits : LeftBits;
    localparam int StandingBits = IsRow ? LeftBits : RightBits;

    logic [MovingBits-1:0] oldest;
    bubble_t moving, standing;
    logic offers;

    ems_path #(
        .Width  (MovingBits),
        .Count  (PathBubbles[FirstPath[Node]+path]),
        .Arrival((IsRow ? RightStart : LeftStart) + FirstMoving - 1),
        .Begin  (Begin),
        .Opening(Begin + FirstMoving - 1)
    ) u_path (
        .clk_i,
        .step_i,
        .item_i  (IsRow ? MovingBits'(right_i) : left_i[MovingBits-1:0]),
        .take_i  (takes[path]),
        .offers_o(offers),
        .item_o  (oldest)
    );

    assign moving = $bits(bubble_t)'(oldest);

    if (Place == 0) begin : g_best_stands
      assign standing = '{marks: '0, entry: '{valid: 1'b1, default: '0}};
    end else begin : g_other_stands
      logic [StandingBits-1:0] standing_q;

      always_ff @(posedge clk_i) begin
        if (step_i == step_t'((IsRow ? LeftStart : RightStart) + Place - 1)) begin
          standing_q <= IsRow ? left_i[StandingBits-1:0] : StandingBits'(right_i);
        end
      end

      assign standing = $bits(bubble_t)'(standing_q);
    end

    assign heads[path] = '{
            marks: moving.marks | standing.marks | (IsRow || Place > 0 ? RightMark : '0),
            entry: '{
                valid: offers && moving.entry.valid && standing.entry.valid,
                cost: cost_sum(moving.entry.cost, standing.entry.cost),
                symbol: moving.entry.symbol ^ standing.entry.symbol
            }
        };
  end

  // A knock-out between neighbours. Each round leaves its winners in the lowest place of twice as many paths.
  always_comb begin
    automatic bubble_t best[Paths] = heads;
    takes = '1;
    for (int span = 1; span < Paths; span *= 2) begin
      for (int early = 0; early + span < Paths; early += 2 * span) begin
        automatic
        logic
        late_wins = best[early+span].entry.valid &&
            (!best[early].entry.valid || best[early+span].entry.cost < best[early].entry.cost);
        if (late_wins) best[early] = best[early+span];
        for (int path = early; path < early + 2 * span && path < Paths; path++) begin
          takes[path] &= late_wins == (path >= early + span);
        end
      end
    end
    bubble_o = best[0];
  end
endmodule
