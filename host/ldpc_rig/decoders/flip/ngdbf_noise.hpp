// The noise of NGDBF in floating point: the numbers themselves, or bounds on them, which are quicker to draw.
#pragma once

#include <cmath>

#include "draw_cells.hpp"
#include "normal_draws.hpp"

namespace rig::flip {

class Noise {
 public:
  Noise(float deviation, const uint32_t* quantiles) : deviation_(deviation) {
    std::memcpy(quantiles_, quantiles, sizeof quantiles_);
    for (uint32_t cell = 0; cell < 1 << kCellBits; cell++) {
      const Words first = Words{} + (cell << (32 - kCellBits)), last = first | UINT32_MAX >> kCellBits;
      cells_[cell] = beyond(of_draws(first)[0], -1) << 16 | beyond(of_draws(last)[0], 1);
    }
  }

  void seed(int lane, uint64_t seed) { seed_low_[lane] = seed, seed_high_[lane] = seed >> 32; }

  // These two fill `n` columns, rounded up to eight.
  void draw(Words ages, uint32_t n, Floats* noise) const {
    draw_normals(Key{}, seed_low_, seed_high_, ages, n, quantiles_,
                 [=, deviation = deviation_](size_t column, Floats normals) RIG_INLINED { noise[column] = deviation * normals; });
  }

  __attribute__((noinline)) void draw_bounds(Words ages, uint32_t n, Floats* bounds) const {
    const auto fill = [ages, low = seed_low_, high = seed_high_](uint32_t pass, Words(&x)[2][4]) RIG_INLINED {
      unrolled<2>([&](auto k) RIG_INLINED { x[k][0] = low, x[k][1] = high, x[k][2] = Words{} + (2 * pass + k), x[k][3] = ages; });
    };
    look_up_draws<kCellBits, 8 * kWords, 4 * kWords, kWords>(Key{}, (n + 7) / 8, fill, cells_, reinterpret_cast<Packed*>(bounds));
  }

  // The upper half of a word of bounds begins one float, and its lower half the other.
  static RIG_INLINE Floats least(Floats bounds) { return bounds; }
  static RIG_INLINE Floats most(Floats bounds) { return Floats(Words(bounds) << 16); }

  __attribute__((noinline)) Floats of_column(Words ages, uint32_t column) const {
    Words x[1][4] = {{seed_low_, seed_high_, Words{} + column / 4, ages}};
    threefry(Key{}, x);
    return of_draws(x[0][column % 4]);
  }

 private:
  static constexpr int kCellBits = 11, kQuantiles = 32 * 32 + 2;
  typedef uint32_t __attribute__((may_alias)) Packed;

  Floats of_draws(Words draws) const { return deviation_ * normals_of(draws, quantiles_); }

  // The upper half of a float that lies beyond `value` in this direction, whatever its lower half is. That half
  // is less than 1/128 of it.
  static uint32_t beyond(float value, int direction) {
    const float moved = value + direction * (std::abs(value) / 120 + 1e-30f);
    uint32_t bits;
    std::memcpy(&bits, &moved, sizeof bits);
    return bits >> 16;
  }

  const float deviation_;
  float quantiles_[kQuantiles];
  uint32_t cells_[1 << kCellBits];
  Words seed_low_{}, seed_high_{};
};

}  // namespace rig::flip
