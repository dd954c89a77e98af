// Soft values for a vector of frames at once, as docs/frames.md defines them.
#pragma once

#include <memory>

#include "error_source.hpp"
#include "lanes.hpp"

namespace rig {

// Counts the thresholds that each draw reaches, by a binary search with each level's thresholds in registers.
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

// The value of each draw from its top bits alone, by one load. Without AVX-512's wide permutations, that is quicker
// than the search. The few cells that hold a threshold say so, and their draws are searched for one by one.
class GuideTable {
 public:
  static constexpr int kBits = 14;
  static constexpr int8_t kUnsure = -128;  // No value is the most negative one.

  explicit GuideTable(const Point& point)
      : thresholds_(point.thresholds), end_(thresholds_ + (1 << point.table_levels)),
        lowest_(point.largest + 1 - (1 << point.table_levels)) {
    uint32_t cell = 0;
    for (const uint32_t* next = thresholds_ + 1; next != end_; next++) {
      const uint32_t holder = *next >> (32 - kBits);
      if (holder > cell) std::fill(cells_ + cell, cells_ + holder, lowest_ + (next - thresholds_ - 1));
      cells_[holder] = kUnsure;
      cell = holder + 1;
    }
    std::fill(cells_ + cell, std::end(cells_), lowest_ + (end_ - thresholds_ - 1));
  }

  RIG_INLINE int8_t guess(uint32_t cell) const { return cells_[cell]; }

  int8_t value_of(uint32_t draw) const { return lowest_ + (std::upper_bound(thresholds_, end_, draw) - thresholds_ - 1); }

 private:
  const uint32_t *const thresholds_, *const end_;
  const int32_t lowest_;
  int8_t cells_[1 << kBits];
};

// `quantiles` are floats: the normal quantile at 32 points an octave of the distance from the nearer end of the range.
RIG_INLINE Lanes<float>::Vector normal_of(Words draws, const uint32_t* quantiles) {
  using L = Lanes<float>;
  using V = L::Vector;
  using Mask = L::Mask;
  const Mask upper = Mask(draws) >> 31;
  const Mask distance = Mask(__builtin_convertvector(Mask(draws) ^ upper, V) + 0.5f) - (126 << 23);
  const Words knot = Words(distance >> 18);
  const V fraction = __builtin_convertvector(distance & ((1 << 18) - 1), V) * (1.0f / (1 << 18));
  const V low = V(gather(quantiles, knot)), high = V(gather(quantiles + 1, knot));
  return L::with_sign(low + fraction * (high - low), upper);
}

// Fills one vector a column with the values that a sent 0 would get.
template <class T>
class SoftSource {
  using L = Lanes<T>;
  using V = typename L::Vector;

 public:
  explicit SoftSource(const Point& point) : point_(point) {
    if (point.kind == kGaps) gaps_ = std::make_unique<ErrorSource>(point);
#if !defined(RIG_AVX512)
    if (point.kind == kTable && !L::kFloat) guide_ = std::make_unique<GuideTable>(point);
#endif
  }

  // `values` has room for a multiple of eight columns.
  void draw(uint64_t first_index, V* values) {
    if (point_.kind == kGaps) draw_gaps(first_index, values);
    else if (guide_) draw_guided(first_index, values);
    else if (point_.kind == kTable) draw_table<2>(first_index, values);
    else if (point_.kind == kDrawn) draw_by_function(first_index, values);
    else if constexpr (L::kFloat) draw_normal(first_index, values);
  }

 private:
  void draw_by_function(uint64_t first_index, V* values) const {
    for (int lane = 0; lane < L::kCount; lane += kWords)
      point_.draw(&point_, first_index + lane, reinterpret_cast<T*>(values) + lane, sizeof(T), L::kCount);
  }

  void draw_gaps(uint64_t first_index, V* values) {
    uint32_t lanes[L::kCount];
    for (int lane = 0; lane < L::kCount; lane++) lanes[lane] = lane;
    const T magnitude = point_.magnitude;
    std::fill_n(values, point_.n, L::all(magnitude));
    gaps_->draw(first_index, lanes, L::kCount, [&](ErrorSource::Errors errors) {
      for (uint32_t error : errors) values[error / kLanes][error % kLanes] = T(0) - magnitude;
    });
  }

  void draw_guided(uint64_t first_index, V* values) const {
    constexpr int kParts = L::kCount / kWords, kColumns = 8;
    const Key key = point_.key;
    const GuideTable& guide = *guide_;
    Words low[kParts], high[kParts];
    for (int lane = 0; lane < L::kCount; lane++) {
      low[lane / kWords][lane % kWords] = first_index + lane;
      high[lane / kWords][lane % kWords] = (first_index + lane) >> 32;
    }
    for (uint32_t first = 0; first < point_.n; first += kColumns, values += kColumns) {
      Words draws[kColumns][kParts];
      alignas(kVectorBytes) uint32_t cells[kColumns * L::kCount];
      for (int part = 0; part < kParts; part++) {
        const Words call = Words{} + first / 4, purpose = Words{} + uint32_t{kNoise};
        Words x[2][4] = {{low[part], high[part], call, purpose}, {low[part], high[part], call + 1, purpose}};
        threefry(key, x);
        for (int column = 0; column < kColumns; column++) {
          const Words top = (draws[column][part] = x[column / 4][column % 4]) >> (32 - GuideTable::kBits);
          std::memcpy(&cells[column * L::kCount + part * kWords], &top, sizeof top);
        }
      }
      // Volatile keeps these plain loads and stores, where the compiler would insert into vectors, which is slower.
      volatile T* const found = reinterpret_cast<T*>(values);
#pragma GCC unroll 16
      for (int i = 0; i < kColumns * L::kCount; i++) found[i] = guide.guess(cells[i]);
      for (int column = 0; column < kColumns; column++) {
        const uint64_t unsure = byte_signs(Bytes(values[column] == T(GuideTable::kUnsure)));
        for (uint64_t bytes = unsure; bytes; bytes &= bytes - 1) {
          const int lane = __builtin_ctzll(bytes) / sizeof(T);
          values[column][lane] = guide.value_of(draws[column][lane / kWords][lane % kWords]);
        }
      }
    }
  }

  template <int Levels>
  void draw_table(uint64_t first_index, V* values) const {
    if constexpr (Levels < 8)
      if (int(point_.table_levels) > Levels) return draw_table<Levels + 1>(first_index, values);
    const ThresholdSearch<Levels> search(point_.thresholds);
    const int32_t lowest = point_.largest + 1 - (1 << Levels);
    from_draws(first_index, values, search, [&](Words bins) {
      if constexpr (L::kFloat) return V(gather(reinterpret_cast<const uint32_t*>(point_.llrs), bins));
      else return bins + uint32_t(lowest);
    });
  }

  void draw_normal(uint64_t first_index, V* values) const {
    const auto* const quantiles = reinterpret_cast<const uint32_t*>(point_.llrs);
    from_draws(first_index, values, [](Words(&)[8]) {}, [&](Words draws) {
      return lesser(point_.mean + point_.deviation * normal_of(draws, quantiles), L::all(point_.largest));
    });
  }

  // Each eight columns' draws go through `prepare` together, and then through `convert` one by one.
  template <class Prepare, class Convert>
  RIG_INLINE void from_draws(uint64_t first_index, V* values, const Prepare& prepare, Convert convert) const {
    const Key key = point_.key;
    const uint32_t calls = (point_.n + 3) / 4;
    for (int first_lane = 0; first_lane < L::kCount; first_lane += kWords) {
      Words low, high;
      for (int i = 0; i < kWords; i++) low[i] = first_index + first_lane + i, high[i] = (first_index + first_lane + i) >> 32;
      for (uint32_t call = 0; call < calls; call += 2) {
        const Words purpose = Words{} + uint32_t{kNoise};
        Words x[2][4] = {{low, high, Words{} + call, purpose}, {low, high, Words{} + (call + 1), purpose}}, draws[8];
        threefry(key, x);
        for (int d = 0; d < 8; d++) draws[d] = x[d / 4][d % 4];
        prepare(draws);
        for (int d = 0; d < 8; d++) {
          if constexpr (L::kFloat) values[4 * call + d] = convert(draws[d]);
          else L::store_narrowed(reinterpret_cast<T*>(values + 4 * call + d) + first_lane, convert(draws[d]));
        }
      }
    }
  }

  const Point& point_;
  std::unique_ptr<ErrorSource> gaps_;
  std::unique_ptr<GuideTable> guide_;
};

}  // namespace rig
