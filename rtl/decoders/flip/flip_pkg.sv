// Constants and helpers of the bit-flipping decoders.
package flip_pkg;
  import flip_code_pkg::*;

  // Bits reach the maximum finder in groups of a LUT's six inputs, one from each of six block columns.
  /* verilator lint_off UNUSEDPARAM */
  localparam int GroupColumns = 6;
  localparam int Groups = (BlockColumns + GroupColumns - 1) / GroupColumns;

  // Values of flip_decoder's Rng parameter.
  localparam int RngNone = 0, RngLfsr = 1, RngIvrg = 2;
  /* verilator lint_on UNUSEDPARAM */

  // One bit of each of a circulant's Z nodes. Without circulants, GDBF simply takes the nodes Z at a time.
  // Those that fill the last planes then have no edges.
  typedef logic [Z-1:0] plane_t;

  // Bit k of the result is bit (k + shift) mod Z of x.
  function automatic plane_t rotate(plane_t x, int shift);
    return (x >> shift) | (x << (Z - shift));
  endfunction
endpackage
