// What Python hands to a kernel and gets back. library.py mirrors these layouts.
#pragma once

#include <cstdint>

#include "threefry.hpp"

#define KERNEL_EXPORT extern "C" __attribute__((visibility("default")))

namespace rig {

constexpr unsigned kPoolSize = 16;
constexpr unsigned kHistogramBins = 1024;

enum Mark : uint8_t { kSent = 0, kPunctured = 1, kKnown = 2 };

// How draws become values: Gaps, Bins and Normal of frames/noise.py, or by a function of symbols.cpp.
enum NoiseKind : uint32_t { kGaps = 0, kTable = 1, kNormal = 2, kDrawn = 3 };

// One point of one curve.
struct Point {
  Key key;
  uint32_t n, kind, table_levels, value_bits;
  float largest, magnitude, mean, deviation;
  const uint32_t* thresholds;
  const float* llrs;    // in floating point: of each bin, or the normal quantiles
  const uint8_t* pool;  // kPoolSize rows of n bits
  const uint8_t* marks;
  const uint8_t* is_info;
  // Draws kWords frames. A column's values have `size` bytes each, and lie `stride` of them after the last column's.
  void (*draw)(const Point* point, uint64_t first_index, void* values, uint32_t size, uint32_t stride);
  const void* drawn_from;

  uint64_t decoder_seed(uint64_t index) const { return threefry64(key, index, uint64_t{kDecoderSeed} << 32); }
};

struct Failure {
  uint64_t index;
  uint32_t bit_errors, info_bit_errors, iterations, converged;
};

struct Tally {
  uint64_t failures, channel_errors, iterations, signature, skipped_checks;
  uint64_t histogram[kHistogramBins];
};

// Frames to decode and room for the results, a frame a row.
struct Batch {
  uint64_t frames;
  const void* values;  // int8_t, or float
  const uint64_t* seeds;
  uint8_t* bits;
  uint16_t* iterations;
  uint8_t* converged;
};

}  // namespace rig
