// Counters that are only ever compared with constants. As LFSRs they take one LUT, whatever their width.
package ngdbf_count_pkg;
  typedef logic [14:0] count_t;

  // For each width, k of a primitive polynomial x^width + x^k + 1, or 0 if there is none.
  localparam int Taps[16] = '{0, 0, 1, 2, 3, 3, 5, 6, 0, 5, 7, 9, 0, 0, 0, 14};

  // The narrowest counter that has a state of its own for every number up to `most`.
  function automatic int width_for(int most);
    width_for = 15;
    for (int width = 14; width >= 2; width--) if (Taps[width] != 0 && most < 2 ** width - 1) width_for = width;
  endfunction

  // A counter starts at 0.
  function automatic count_t counted(count_t state, int width);
    return count_t'({state, state[width-1] == state[Taps[width]-1]}) & count_t'(2 ** width - 1);
  endfunction

  function automatic count_t state_of(int number, int width);
    state_of = '0;
    for (int i = 0; i < number; i++) state_of = counted(state_of, width);
  endfunction
endpackage
