// The sizes that follow from the code, and what travels down the pipeline beside a check.
package nb_schedule_pkg;
  import nb_code_pkg::*;
  import nb_pkg::*;

  localparam int Symbols = Rows * Ports;
  localparam int BeatSymbols = 8;
  localparam int BeatValues = BeatSymbols * SymbolBits;
  localparam int Beats = (Symbols + BeatSymbols - 1) / BeatSymbols;
  localparam int ValueBits = 5;

  // Clocks from a check's turn to the input of nb_cn_vn.
  localparam int ReadLatency = 3;

  localparam int RowBits = Rows > 1 ? $clog2(Rows) : 1;
  typedef logic [RowBits-1:0] row_t;
  typedef symbol_t [Symbols-1:0] word_t;

  // One check of one frame's iteration. A slot is the room for one of the two interleaved frames.
  typedef struct packed {
    logic slot;
    logic odd;    // the iteration's number is odd
    logic layer;
    row_t row;
  } turn_t;

  // The place of a port's constants in the tables of nb_code_pkg.
  function automatic int edge_of(logic layer, row_t row, int port);
    return ((layer ? Rows : 0) + int'(row)) * Ports + port;
  endfunction
endpackage
