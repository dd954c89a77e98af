// Looks draws up in a table by their top bits, nearly in the time that Threefry alone takes.
#pragma once

#include "threefry.hpp"

namespace rig {

// Each pass makes two calls, whose counters `fill(pass, counters)` sets. The cell of word w of call c goes, for lane l,
// to found[pass * PassStep + c * CallStep + w * WordStep + l].
//
// Threefry keeps only the vector units busy, and the loads only the scalar ones. So one pass's draws are looked up
// between the rounds of the next, where they cost little.
template <int CellBits, int PassStep, int CallStep, int WordStep, class Cell, class Found, class Fill>
RIG_INLINE void look_up_draws(Key key, uint32_t passes, Fill fill, const Cell* cells, Found* found) {
  constexpr int kDraws = 8 * kWords, kSteps = 2 * kThreefryRounds;
  alignas(kVectorBytes) uint32_t waiting[kDraws] = {};
  // Volatile keeps these plain loads and stores in their places, where the compiler would gather them into vectors.
  const volatile uint32_t* const named = waiting;
  volatile Found* to = found;
  for (uint32_t pass = 0; pass <= passes; pass++) {
    Words x[2][4];
    fill(pass, x);
    threefry(key, x, [&](auto step) RIG_INLINED {
      constexpr int first = kDraws * step / kSteps, last = kDraws * (step + 1) / kSteps;
      unrolled<last - first>([&](auto k) RIG_INLINED {
        const int i = first + k, vector = i / kWords;
        to[vector / 4 * CallStep + vector % 4 * WordStep + i % kWords] = cells[named[i]];
      });
      compute_here(x[step % 2][1]), compute_here(x[step % 2][3]);
    });
    unrolled<8>([&](auto i) RIG_INLINED { store_words(waiting + i * kWords, x[i / 4][i % 4] >> (32 - CellBits)); });
    // The first pass had nothing to look up, so the second writes over it.
    to = found + size_t{pass} * PassStep;
  }
}

}  // namespace rig
