// Types and constants of the CN-VN decoder (Harb 2018, chapter 5).
//
// Inside the pipeline a symbol is its difference from the channel's hard decision, so 0 is what was received.
// A port is a place in a row of H; a position is a place after presorting, with the least reliable last.
package nb_pkg;
  import nb_field_pkg::*;

  localparam int Ports = 12;
  localparam int SymbolBits = 6;
  localparam int LlrBits = 5;
  localparam int ListLength = 4;

  typedef logic [SymbolBits-1:0] symbol_t;
  typedef logic [LlrBits-1:0] llr_t;
  typedef logic [3:0] port_t;
  typedef logic [SymbolBits-1:0][3:0] magnitudes_t;

  // The LLR lies on top, where the sorters look for their key.
  typedef struct packed {
    llr_t    llr;
    symbol_t symbol;
  } couple_t;

  // A sorted list whose best entry has LLR 0.
  typedef struct packed {
    couple_t [ListLength-1:1] others;
    symbol_t                  best;
  } message_t;

  typedef struct packed {
    magnitudes_t magnitudes;
    symbol_t     received;
  } channel_t;

  // A bubble's LLR, and the position that left its best entry in that bubble's row.
  typedef struct packed {
    llr_t  llr;
    port_t owner;
  } owned_llr_t;

  localparam llr_t Saturated = '1;

  // The syndrome node takes positions 0 to 9, and gives the rows of ECN2, ECN3 and ECN4.
  localparam int SyndromePositions = 10;
  localparam int EcnRows = 7;
  localparam int EcnColumns = 6;
  localparam int Ecn2Bubbles = 20;
  localparam int Ecn34Bubbles = 16;
  localparam int Ecn2RowLengths[EcnRows] = '{6, 5, 2, 2, 2, 2, 1};
  localparam int Ecn34RowLengths[EcnRows] = '{4, 3, 2, 2, 2, 2, 1};

  // How many entries after the best the check node reads at each position (Figure 5.5).
  localparam int OthersUsed[Ports] = '{0, 0, 0, 0, 1, 1, 1, 1, 2, 3, 3, 3};

  // Clocks from the input of nb_cn_vn to its output.
  localparam int CnVnLatency = 18;

  function automatic int row_length(int bubbles, int row);
    return bubbles == Ecn2Bubbles ? Ecn2RowLengths[row%EcnRows] : Ecn34RowLengths[row%EcnRows];
  endfunction

  // Bubbles are numbered row by row.
  function automatic int first_in_row(int bubbles, int row);
    int first = 0;
    for (int earlier = 0; earlier < row; earlier++) first += row_length(bubbles, earlier);
    return first;
  endfunction

  function automatic llr_t saturating_sum(llr_t a, llr_t b);
    logic [LlrBits:0] sum = {1'b0, a} + {1'b0, b};
    return sum[LlrBits] ? Saturated : sum[LlrBits-1:0];
  endfunction

  // Products that share a factor also share the logic for its multiples.
  function automatic symbol_t gf_product(symbol_t factor, symbol_t symbol);
    symbol_t product = '0, multiple = factor;
    for (int i = 0; i < SymbolBits; i++) begin
      product ^= multiple & {SymbolBits{symbol[i]}};
      multiple = (multiple << 1) ^ (Polynomial[SymbolBits-1:0] & {SymbolBits{multiple[SymbolBits-1]}});
    end
    return product;
  endfunction
endpackage
