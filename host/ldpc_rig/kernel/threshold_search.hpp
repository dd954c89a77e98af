// Counts the thresholds that each draw reaches, by a binary search with each level's thresholds in registers.
#pragma once

#include <algorithm>

#include "vectors.hpp"

namespace rig {

template <int Levels>
class ThresholdSearch {
 public:
  // The first of the 2^Levels thresholds is always reached.
  explicit ThresholdSearch(const uint32_t* thresholds) {
    for (int level = 0; level < Levels; level++)
      for (int path = 0; path < 1 << level; path++)
        tree_[level][path] = thresholds[(2 * path + 1) << (Levels - 1 - level)] ^ kSignBit;
  }

  // Replaces each draw by one less than its count. They go down together, since each step waits for the last.
  template <int Count>
  RIG_INLINE void operator()(Words (&draws)[Count]) const {
    Words paths[Count] = {};
    for (Words& draw : draws) draw ^= kSignBit;
    descend<0>(draws, paths);
    for (int i = 0; i < Count; i++) draws[i] = paths[i];
  }

 private:
  // With this bit flipped, a signed comparison serves, and AVX2 has no other.
  static constexpr uint32_t kSignBit = 1u << 31;
  typedef int32_t Signed __attribute__((vector_size(kVectorBytes)));

  template <int Level, int Count>
  RIG_INLINE void descend(const Words (&draws)[Count], Words (&paths)[Count]) const {
    for (int i = 0; i < Count; i++) {
      const Signed short_of = Signed(draws[i]) < Signed(look_up_words<1 << Level>(tree_[Level], paths[i]));
      const Words right = paths[i] + paths[i] + 1;
#if defined(RIG_AVX512)
      paths[i] = short_of ? right - 1 : right;
#else
      paths[i] = right + Words(short_of);
#endif
    }
    if constexpr (Level + 1 < Levels) descend<Level + 1>(draws, paths);
  }

  alignas(64) uint32_t tree_[Levels][std::max(1 << Levels >> 1, 16)] = {};
};

}  // namespace rig
