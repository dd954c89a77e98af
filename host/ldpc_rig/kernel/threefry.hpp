// Threefry-4x32 with 13 rounds, on one counter or on a vector of them.
#pragma once

#include <array>
#include <cstdint>

#include "vectors.hpp"

namespace rig {

using Key = std::array<uint32_t, 4>;

enum Purpose : uint32_t { kNoise = 0, kDecoderSeed = 2, kSymbol = 3 };

// Turns each counter into four random words. One call is a long chain of dependent steps, so several go in step.
template <class Word, int Calls>
RIG_INLINE void threefry(const Key& key, Word (&counters)[Calls][4]) {
  constexpr int rotations[8][2] = {{10, 26}, {11, 21}, {13, 27}, {23, 5}, {6, 20}, {17, 11}, {25, 10}, {18, 20}};
  const uint32_t keys[5] = {key[0], key[1], key[2], key[3], 0x1BD11BDA ^ key[0] ^ key[1] ^ key[2] ^ key[3]};
  const auto mix = [](Word& a, Word& b, int rotation) {
    a += b;
    b = (b << rotation | b >> (32 - rotation)) ^ a;
  };
#pragma GCC unroll 13
  for (int round = 0; round < 13; round++) {
#pragma GCC unroll 4
    for (Word(&x)[4] : counters) {
      const uint32_t injection = round / 4;
      if (round % 4 == 0)
        for (int i = 0; i < 4; i++) x[i] += keys[(injection + i) % 5] + (i == 3 ? injection : 0);
      mix(x[0], x[round % 2 ? 3 : 1], rotations[round % 8][0]);
      mix(x[2], x[round % 2 ? 1 : 3], rotations[round % 8][1]);
    }
  }
}

// The first two words for the counter {low, high}.
inline uint64_t threefry64(const Key& key, uint64_t low, uint64_t high) {
  uint32_t x[1][4] = {{uint32_t(low), uint32_t(low >> 32), uint32_t(high), uint32_t(high >> 32)}};
  threefry(key, x);
  return uint64_t{x[0][1]} << 32 | x[0][0];
}

}  // namespace rig
