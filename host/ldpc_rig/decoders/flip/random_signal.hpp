// PGDBF's random signal R for every lane, as perturbation.py defines it.
#pragma once

#include <vector>

#include "sliced_loop.hpp"

namespace rig::flip {

enum Rng : uint32_t { kNone = 0, kLfsr = 1, kIvrg = 2, kIdeal = 3 };

struct Perturbation {
  uint32_t rng, sequence_length, first_iteration, highest_draw;
};

// The truncated sequences lie in a ring that turns for all lanes at once. A lane's sequence is written, wherever
// the ring then stands, when its warm-up ends; most frames are done by then and never need one.
class RandomSignal {
 public:
  explicit RandomSignal(const Perturbation& settings)
      : settings_(settings), length_(settings.sequence_length), ring_(length_), initial_(length_) {}

  // Gets ready for one iteration. Returns the lanes in which R applies.
  template <class SeedOf>
  Plane prepare(Plane active, Plane fresh, const Ages& ages, const Plane* checks, SeedOf seed_of) {
    if (settings_.rng == kNone) return Plane{};
    if (settings_.rng == kIvrg)
      for (uint32_t i = 0; i < length_; i++) initial_[i] = choose(fresh, ~checks[i], initial_[i]);

    origin_ = (origin_ ? origin_ : length_) - 1;
    const Plane starting = active & ages.equal_to(settings_.first_iteration);
    perturbed_ = (perturbed_ & active & ~fresh) | starting;
    if (any(starting)) {
      if (settings_.rng != kIvrg) for_each_lane(starting, [&](unsigned lane) { seeds_[lane] = seed_of(lane); });
      if (settings_.rng == kLfsr) draw_lfsr(starting);
      for (uint32_t i = 0; i < length_; i++) {
        Plane& slot = ring_[(origin_ + i) % length_];
        slot = choose(starting, initial_[i], slot);
      }
    }
    if (settings_.rng == kIdeal) for_each_lane(perturbed_, [&](unsigned lane) { iterations_[lane] = ages.of(lane); });
    return perturbed_;
  }

  // R at one column, for the perturbed lanes given.
  Plane at(uint32_t column, Plane lanes) const {
    if (settings_.rng != kIdeal) return lanes & ring_[(origin_ + column) % length_];
    Plane signal{};
    for_each_lane(lanes, [&](unsigned lane) {
      const Key key = {uint32_t(seeds_[lane]), uint32_t(seeds_[lane] >> 32), 0, 0};
      const uint32_t draw = threefry64(key, uint64_t{iterations_[lane]} << 32 | column, 0);
      if (draw <= settings_.highest_draw) set_bit(&signal, lane);
    });
    return signal;
  }

 private:
  void draw_lfsr(Plane lanes) {
    Plane state[32] = {};
    for_each_lane(lanes, [&](unsigned lane) {
      for (uint32_t ones = seeds_[lane] | 1; ones; ones &= ones - 1) set_bit(state + __builtin_ctz(ones), lane);
    });
    Plane all_ones = spread(settings_.highest_draw < 255);
    for (uint32_t i = 0, t = 0; i < length_; i++) {
      Plane at_most = spread(true);
      for (int bit = 0; bit < 8; bit++, t++) {
        Plane& next = state[t % 32];
        next ^= state[(t + 2) % 32] ^ state[(t + 6) % 32] ^ state[(t + 7) % 32];
        at_most = settings_.highest_draw >> bit & 1 ? at_most | ~next : at_most & ~next;
      }
      initial_[i] = at_most;
      all_ones &= at_most;
    }
    initial_[0] &= ~all_ones;
  }

  const Perturbation settings_;
  const uint32_t length_;
  std::vector<Plane> ring_, initial_;
  uint32_t origin_ = 0;
  Plane perturbed_{};
  uint64_t seeds_[kLanes];
  uint32_t iterations_[kLanes];
};

}  // namespace rig::flip
