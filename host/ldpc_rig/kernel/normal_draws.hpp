// Standard normal values for a vector of frames, by interpolating the quantiles of point.py.
#pragma once

#include "float_math.hpp"
#include "threefry.hpp"

namespace rig {

// table[position] and the entry after it, for each lane.
RIG_INLINE void gather_neighbours(const float* table, const volatile uint32_t* positions, Floats& low, Floats& high) {
#if defined(__AVX2__) && !defined(RIG_AVX512)
  // One load fetches both, and broadcasts and blends are cheaper than insertions.
  const auto pair = [&](int lane) RIG_INLINED {
    double both;
    std::memcpy(&both, table + positions[lane], sizeof both);
    return _mm256_set1_pd(both);
  };
  const auto pairs = [&](int lane) RIG_INLINED {
    const __m256d first = _mm256_blend_pd(pair(lane), pair(lane + 1), 0b0010);
    return __m256(_mm256_blend_pd(first, _mm256_blend_pd(pair(lane + 4), pair(lane + 5), 0b1000), 0b1100));
  };
  const __m256 first = pairs(0), second = pairs(2);
  low = _mm256_shuffle_ps(first, second, 0b10001000), high = _mm256_shuffle_ps(first, second, 0b11011101);
#else
  for (int i = 0; i < kWords; i++) {
    const float* const both = table + positions[i];
    low[i] = both[0], high[i] = both[1];
  }
#endif
}

// Where draws lie among the quantiles, which have 32 points for each octave of the distance from the range's nearer end.
struct QuantilePlaces {
  using Mask = Lanes<float>::Mask;
  static constexpr int kFractionBits = 18;

  RIG_INLINE void locate(Words words) {
    const Mask draws = Mask(words);
    const Mask distance = Mask(__builtin_convertvector(draws ^ draws >> 31, Floats) + 0.5f) - (126 << 23);
    store_words(knots, Words(distance >> kFractionBits));
    fractions = __builtin_convertvector(distance & ((1 << kFractionBits) - 1), Floats) * (1.0f / (1 << kFractionBits));
    uppers = draws;
  }

  RIG_INLINE Floats normals(const float* quantiles) const {
    Floats low, high;
    gather_neighbours(quantiles, knots, low, high);
    return Lanes<float>::negated_if(low + fractions * (high - low), uppers);
  }

  Floats fractions;
  Mask uppers;
  uint32_t knots[kWords];
};

inline Floats normals_of(Words draws, const float* quantiles) {
  QuantilePlaces places;
  places.locate(draws);
  return places.normals(quantiles);
}

// Calls store(column, normals) for `n` columns, rounded up to eight. A draw's counter is {first, second, column / 4, last}.
//
// One pass's draws are interpolated between the rounds of the next, which hides the wait for their loads. The first
// pass has none, so it stores values that the second writes over.
template <class Store>
RIG_INLINE void draw_normals(Key key, Words first, Words second, Words last, uint32_t n, const float* quantiles, Store store) {
  QuantilePlaces waiting[8] = {};
  size_t column = 0;
  for (uint32_t call = 0, passes = (n + 7) / 8 + 1; passes; passes--, call += 2) {
    Words x[2][4] = {{first, second, Words{} + call, last}, {first, second, Words{} + (call + 1), last}};
    threefry(key, x, [&](auto step) RIG_INLINED {
      if constexpr (step % 3 == 2) store(column + step / 3, waiting[step / 3].normals(quantiles));
      compute_here(x[step % 2][1]), compute_here(x[step % 2][3]);
    });
    unrolled<8>([&](auto d) RIG_INLINED { waiting[d].locate(x[d / 4][d % 4]); });
    column = 4 * call;
  }
}

}  // namespace rig
