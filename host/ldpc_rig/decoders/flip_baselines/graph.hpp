// The Tanner graph, read at run time, so that one build of a kernel serves any code.
#pragma once

#include "configuration.hpp"
#include "vectors.hpp"

namespace rig::flip_baselines {

struct Graph {
  explicit Graph(Configuration& words) : rows(words), columns(words) {}

  // Calls visit(row, parity) with each check's parity of the vectors in `word`, and returns the OR of them all.
  template <class V, class Visit>
  RIG_INLINE V syndrome(const V* word, Visit visit) const {
    V unsatisfied{};
    for (uint32_t row = 0, m = rows.size(); row < m; row++) {
      V parity{};
      for (uint32_t column : rows[row]) parity ^= word[column];
      visit(row, parity);
      unsatisfied |= parity;
    }
    return unsatisfied;
  }

  const Adjacency rows, columns;
};

}  // namespace rig::flip_baselines
