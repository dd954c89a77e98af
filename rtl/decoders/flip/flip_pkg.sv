// Constants and helpers of the bit-flipping decoders.
package flip_pkg;
  import flip_code_pkg::*;

  // Values of the Rng parameter.
  localparam int RngNone = 0;
  localparam int RngLfsr = 1;
  localparam int RngIvrg = 2;

  // Addresses on the configuration port.
  localparam logic [1:0] AddressLimit = 2'd0;
  localparam logic [1:0] AddressWarmup = 2'd1;
  localparam logic [1:0] AddressThreshold = 2'd2;

  localparam int N = BlockColumns * Z;

  // The maximum finder works on the level max(energy, 1) - 1. That needs a bit less than the energy at degree
  // 3, and loses nothing: while a check is unsatisfied, the highest energy is at least 1.
  localparam int LevelBits = $clog2(MaxColumnDegree + 1);

  // Bits reach the maximum finder in groups of a LUT's six inputs, one from each of six block columns.
  localparam int GroupColumns = 6;
  localparam int Groups = (BlockColumns + GroupColumns - 1) / GroupColumns;

  // One bit of each of a circulant's Z nodes. A code that is not quasi-cyclic has Z = 1.
  typedef logic [Z-1:0] plane_t;

  // Bit k of the result is bit (k + shift) mod Z of x.
  function automatic plane_t rotate(plane_t x, int shift);
    return (x >> shift) | (x << (Z - shift));
  endfunction
endpackage
