// Counts finished frames, lists the failures, and sums the signature.
#pragma once

#include <algorithm>

#include "interface.hpp"

namespace rig {

// What some bits, from `position` up, add to a digest.
inline uint64_t digest_of(uint32_t position, uint64_t bits = 1) {
  const auto folded = [&](int period) {
    const uint64_t shifted = bits << position % period;
    return (shifted | shifted >> period) & ((uint64_t{1} << period) - 1);
  };
  return folded(31) | folded(33) << 31;
}

// One frame, from the channel to its decision.
struct Outcome {
  uint64_t index;
  uint64_t input_digest, error_digest;
  uint32_t bit_errors, info_bit_errors;
};

class Scoreboard {
 public:
  Scoreboard(const Point& point, Tally& tally, Failure* failures)
      : point_(point), tally_(tally), failures_(failures) {}

  void wrong_bit(Outcome& outcome, uint32_t column) const {
    if (point_.marks[column] == kKnown) return;
    outcome.bit_errors++;
    outcome.info_bit_errors += point_.is_info[column];
    outcome.error_digest ^= digest_of(column);
  }

  void finish(const Outcome& outcome, uint32_t iterations, bool converged, bool with_signature) {
    tally_.iterations += iterations;
    if (outcome.bit_errors)
      failures_[tally_.failures++] = {outcome.index, outcome.bit_errors, outcome.info_bit_errors, iterations, converged};
    else
      tally_.histogram[std::min(iterations, kHistogramBins - 1)]++;
    if (with_signature) {
      const uint64_t ending = iterations | uint32_t{converged} << 16;
      tally_.signature += threefry64(Key{}, outcome.index ^ outcome.error_digest, outcome.input_digest ^ ending);
    }
  }

 private:
  const Point& point_;
  Tally& tally_;
  Failure* const failures_;
};

}  // namespace rig
