// Types of the min-sum nodes that are built for the one code in qc_code_pkg. The ring and the shifting decoder
// share them.
package qc_node_pkg;
  import qc_code_pkg::*;

  localparam int N = Columns * Z;
  localparam int SizeBits = MessageBits - 1;

  typedef logic [SizeBits-1:0] size_t;
  typedef logic [SumBits-1:0] sum_t;
  typedef logic [WideBits-1:0] wide_t;  // a sum before it is saturated
  typedef logic [Z-1:0] plane_t;  // one bit for each position of a block column

  typedef struct packed {
    logic  negative;
    size_t size;
  } message_t;

  // One adder with a carry in does both signs.
  function automatic wide_t plus(wide_t sum, logic negative, size_t size);
    return sum + (wide_t'(size) ^ {WideBits{negative}}) + wide_t'(negative);
  endfunction

  // Bit k of the result is bit (k + shift) mod Z of x.
  function automatic plane_t rotated(plane_t x, int shift);
    return (x >> shift) | (x << (Z - shift));
  endfunction
endpackage
