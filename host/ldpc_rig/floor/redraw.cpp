// Draws noise, each letter from the row of a table that its old letter selects. `noise_walk.py` makes the tables.
#include <cstdint>

namespace {
constexpr int kGuideBits = 10;

// SplitMix64. These draws define no frame, so they need not come from the rig's generator.
uint64_t next(uint64_t& state) {
  uint64_t z = state += 0x9E3779B97F4A7C15u;
  z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9u;
  z = (z ^ z >> 27) * 0x94D049BB133111EBu;
  return z ^ z >> 31;
}
}  // namespace

// The new letter is the first whose entry in `ends` is above the draw. `guides` says, by the draw's top bits, where to
// start looking. With `row_step` 0, every letter takes the first row.
extern "C" __attribute__((visibility("default"))) void redraw(int64_t count, int64_t letters, int64_t row_step,
                                                              int64_t seed, const uint64_t* ends, const int16_t* guides,
                                                              const int16_t* old, int16_t* drawn) {
  uint64_t state = seed;
  for (int64_t i = 0; i < count; i++) {
    const uint64_t draw = next(state) >> 11;
    const int64_t row = row_step ? old[i] : 0;
    int letter = guides[row << kGuideBits | draw >> (53 - kGuideBits)];
    while (ends[row * letters + letter] <= draw) letter++;
    drawn[i] = letter;
  }
}

namespace {
template <typename Value>
void look_up(int64_t frames, int64_t n, int64_t letters, const Value* values, const uint8_t* roles,
             const uint64_t* entries, const int16_t* drawn, Value* out) {
  for (int64_t frame = 0; frame < frames; frame++, drawn += n, out += n) {
    const uint8_t* role = roles + entries[frame] * n;
    for (int64_t i = 0; i < n; i++) out[i] = values[role[i] * letters + drawn[i]];
  }
}
}  // namespace

// Turns letters into a decoder's values. `values` has a row for each role that a bit of a codeword can have.
extern "C" __attribute__((visibility("default"))) void receive(int64_t frames, int64_t n, int64_t letters,
                                                               int64_t value_bytes, const void* values,
                                                               const uint8_t* roles, const uint64_t* entries,
                                                               const int16_t* drawn, void* out) {
  if (value_bytes == 1) {
    look_up(frames, n, letters, static_cast<const int8_t*>(values), roles, entries, drawn, static_cast<int8_t*>(out));
  } else {
    look_up(frames, n, letters, static_cast<const float*>(values), roles, entries, drawn, static_cast<float*>(out));
  }
}
