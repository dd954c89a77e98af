// Types and constants of the serial EMS decoder (Harb 2018, chapter 3).
//
// A port is a place in a row of H. A position is a place after presorting, with the least reliable last.
// Inside the check node a list is relative to its best symbol. Its entry 0 is thus cost 0 and symbol 0, and only
// the others move, one a clock.
//
// From ems_code_pkg:
//   Column, Coefficient, IsFirstCheck  by check and port. A port that a check does not use has coefficient 0
//   Flips                              the LLR generator's candidates, as sets of bits with the weakest lowest
//   Remembered                         the entries of a message that the decision looks at
// From ems_network_pkg, by list (the positions, then the syndrome node, then the elementary nodes):
//   Length, Start, MarksOf             its entries, the step in which entry 1 appears, and the marks that it uses
// By elementary node:
//   Left, Right                        its lists, or -1 for one of which it reads only entry 0
//   Mark                               the mark that it sets where its right list deviates, or -1
//   FirstPath                          where its paths begin in the tables Path*
// And:
//   PathIsRow, PathPlace, PathBubbles  a path is a row or column of a node's map, from the diagonal on
//   MarkedPosition                     the position that each mark stands for
//   AnswerList, AnswerOf               the lists that leave the node, and which of them each position gets
package ems_pkg;
  import ems_code_pkg::*;
  import ems_network_pkg::*;

  localparam int CostBits = 6;
  localparam int MarkBits = Marks > 0 ? Marks : 1;
  localparam int SyndromeList = Ports;
  localparam int FirstNodeList = Ports + 1;
  localparam int Turns = Checks * Ports;

  // After the answers come the best symbol of the old message and the intrinsic list, and then two clocks of pipeline.
  localparam int IdleStep = AnswersEnd + Intrinsics + 3;
  localparam int GeneratorLatency = 3;
  localparam int FetchLatency = 2 + GeneratorLatency;

  typedef logic [SymbolBits-1:0] symbol_t;
  typedef logic [CostBits-1:0] cost_t;
  typedef logic [CostBits:0] sum_t;
  typedef logic [MarkBits-1:0] marks_t;
  typedef logic [$clog2(Ports)-1:0] port_t;
  typedef logic [$clog2(Symbols+1)-1:0] column_t;
  typedef logic [$clog2(IdleStep+1)-1:0] step_t;

  typedef struct packed {
    logic    valid;
    cost_t   cost;
    symbol_t symbol;
  } entry_t;

  // An entry with a mark for each input in which it deviates from the best symbol: the thesis's DBV.
  typedef struct packed {
    marks_t marks;
    entry_t entry;
  } bubble_t;

  // Before it is normalised.
  typedef struct packed {
    logic    valid;
    sum_t    sum;
    symbol_t symbol;
  } candidate_t;

  typedef entry_t [MessageLength-1:0] message_t;

  typedef struct packed {
    logic [SymbolBits-1:0][ValueBits-2:0] sizes;
    symbol_t                              received;
  } channel_t;

  // All that a variable node gets for one check.
  typedef struct packed {
    symbol_t                  coefficient;
    symbol_t                  inverse;
    channel_t                 channel;
    symbol_t [Intrinsics-1:0] intrinsics;
    message_t                 message;
    cost_t                    unknown_cost;  // of a symbol that is not among the message's first `Remembered`
  } task_t;

  typedef struct packed {
    candidate_t [MessageLength-1:0] sorted;
    symbol_t                        decision;
  } result_t;

  function automatic cost_t saturated(sum_t sum);
    return sum[CostBits] ? '1 : sum[CostBits-1:0];
  endfunction

  function automatic cost_t cost_sum(cost_t a, cost_t b);
    return saturated(sum_t'(a) + sum_t'(b));
  endfunction

  // The sum of the sizes of some bits.
  function automatic cost_t flip_cost(logic [SymbolBits-1:0][ValueBits-2:0] sizes, symbol_t flips);
    logic [ValueBits+1:0] sum = '0;
    for (int i = 0; i < SymbolBits; i++) sum += (ValueBits + 2)'({sizes[i] & {(ValueBits - 1) {flips[i]}}});
    return |sum[ValueBits+1:CostBits] ? '1 : sum[CostBits-1:0];
  endfunction

  function automatic symbol_t gf_product(symbol_t factor, symbol_t symbol);
    symbol_t product = '0, multiple = factor;
    for (int i = 0; i < SymbolBits; i++) begin
      product ^= multiple & {SymbolBits{symbol[i]}};
      multiple = (multiple << 1) ^ (symbol_t'(Polynomial) & {SymbolBits{multiple[SymbolBits-1]}});
    end
    return product;
  endfunction

  // Whether a step is one of `count` from `first` on. A table takes fewer LUTs than two comparisons.
  function automatic logic is_within(step_t step, int first, int count);
    logic [2**$bits(step_t)-1:0] steps = '0;
    for (int i = first; i < first + count; i++) steps[i] = 1'b1;
    return steps[step];
  endfunction
endpackage
