// Types of min-sum in the variable-node shift architecture. See docs/qc-shifting.md.
//
// A block column has Z units. After k iterations, position p of the column is in unit (p + k) mod Z.
package qc_shift_pkg;
  import qc_code_pkg::*;
  import qc_node_pkg::*;

  // Each has one value for every unit of a block column, or for every check of a layer.
  typedef logic [Z-1:0][LlrBits-1:0] llrs_t;
  typedef logic [Z-1:0][MessageBits-1:0] messages_t;
  typedef sum_t [Z-1:0] sums_t;
  typedef wide_t [Z-1:0] totals_t;

  // Rotating by this takes each value to the next unit.
  localparam int Onward = Z - 1;

  // Value k of a result is value (k + shift) mod Z of x. Every shift is a constant, so these are only wires.

  function automatic llrs_t rotated_llrs(llrs_t x, int shift);
    return (x >> shift * LlrBits) | (x << (Z - shift) * LlrBits);
  endfunction

  function automatic messages_t rotated_messages(messages_t x, int shift);
    return (x >> shift * MessageBits) | (x << (Z - shift) * MessageBits);
  endfunction

  function automatic sums_t rotated_sums(sums_t x, int shift);
    return (x >> shift * SumBits) | (x << (Z - shift) * SumBits);
  endfunction

  function automatic totals_t rotated_totals(totals_t x, int shift);
    return (x >> shift * WideBits) | (x << (Z - shift) * WideBits);
  endfunction

  function automatic int layer_degree(int layer);
    return LayerStart[layer+1] - LayerStart[layer];
  endfunction
endpackage
