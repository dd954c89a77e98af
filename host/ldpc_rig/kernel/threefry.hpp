// Threefry-4x32 with 13 rounds, on one counter or on a vector of them.
#pragma once

#include <array>
#include <cstdint>

#include "vectors.hpp"

namespace rig {

using Key = std::array<uint32_t, 4>;

enum Purpose : uint32_t { kNoise = 0, kDecoderSeed = 2, kSymbol = 3 };

constexpr int kThreefryRounds = 13;

// Turns each counter into four random words. One call is a long chain of dependent steps, so several go in step.
// `between(step)` comes after each round of each call.
template <class Word, int Calls, class Between>
RIG_INLINE void threefry(const Key& key, Word (&counters)[Calls][4], Between between) {
  static constexpr int rotations[8][2] = {{10, 26}, {11, 21}, {13, 27}, {23, 5}, {6, 20}, {17, 11}, {25, 10}, {18, 20}};
  const uint32_t keys[5] = {key[0], key[1], key[2], key[3], 0x1BD11BDA ^ key[0] ^ key[1] ^ key[2] ^ key[3]};
  const auto mix = [](Word& a, Word& b, int rotation) RIG_INLINED {
    a += b;
    b = (b << rotation | b >> (32 - rotation)) ^ a;
  };
  unrolled<kThreefryRounds * Calls>([&](auto step) RIG_INLINED {
    constexpr uint32_t round = step / Calls, injection = round / 4;
    Word(&x)[4] = counters[step % Calls];
    if constexpr (round % 4 == 0)
      unrolled<4>([&](auto i) RIG_INLINED { x[i] += keys[(injection + i) % 5] + (i == 3 ? injection : 0); });
    mix(x[0], x[round % 2 ? 3 : 1], rotations[round % 8][0]);
    mix(x[2], x[round % 2 ? 1 : 3], rotations[round % 8][1]);
    between(step);
  });
}

template <class Word, int Calls>
RIG_INLINE void threefry(const Key& key, Word (&counters)[Calls][4]) {
  threefry(key, counters, [](int) {});
}

// The halves of kWords frame indices in a row.
RIG_INLINE void split_indices(uint64_t first, Words& low, Words& high) {
  for (int i = 0; i < kWords; i++) low[i] = first + i, high[i] = (first + i) >> 32;
}

// The first two words for the counter {low, high}.
inline uint64_t threefry64(const Key& key, uint64_t low, uint64_t high) {
  uint32_t x[1][4] = {{uint32_t(low), uint32_t(low >> 32), uint32_t(high), uint32_t(high >> 32)}};
  threefry(key, x);
  return uint64_t{x[0][1]} << 32 | x[0][0];
}

}  // namespace rig
