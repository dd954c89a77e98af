// Soft values for a vector of frames at once, as docs/frames.md defines them.
#pragma once

#include <memory>

#include "error_source.hpp"
#include "guided_source.hpp"
#include "normal_draws.hpp"
#include "threshold_search.hpp"

namespace rig {

// Fills one vector a column with the values that a sent 0 would get.
template <class T>
class SoftSource {
  using L = Lanes<T>;
  using V = typename L::Vector;

  // Only AVX-512's wide permutations make the search quicker than the guide.
  static constexpr bool kGuided = !L::kFloat && kVectorBytes < 64;

 public:
  explicit SoftSource(const Point& point) : point_(point) {
    if (point.kind == kGaps) gaps_ = std::make_unique<ErrorSource>(point);
    if (point.kind == kTable && kGuided) guided_ = std::make_unique<GuidedSource>(point);
  }

  // `values` has room for a multiple of eight columns.
  void draw(uint64_t first_index, V* values) {
    if (point_.kind == kGaps) draw_gaps(first_index, values);
    else if (point_.kind == kDrawn) draw_by_function(first_index, values);
    else if constexpr (L::kFloat) point_.kind == kTable ? draw_table<2>(first_index, values) : draw_normal(first_index, values);
    else if constexpr (kGuided) guided_->draw<T>(first_index, values);
    else draw_table<2>(first_index, values);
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

  template <int Levels>
  void draw_table(uint64_t first_index, V* values) const {
    if constexpr (Levels < 8)
      if (int(point_.table_levels) > Levels) return draw_table<Levels + 1>(first_index, values);
    const ThresholdSearch<Levels> search(point_.thresholds);
    const int32_t lowest = point_.largest + 1 - (1 << Levels);
    const Key key = point_.key;
    const uint32_t calls = (point_.n + 3) / 4;
    for (int first_lane = 0; first_lane < L::kCount; first_lane += kWords) {
      Words low, high;
      split_indices(first_index + first_lane, low, high);
      for (uint32_t call = 0; call < calls; call += 2) {
        const Words purpose = Words{} + uint32_t{kNoise};
        Words x[2][4] = {{low, high, Words{} + call, purpose}, {low, high, Words{} + (call + 1), purpose}}, bins[8];
        threefry(key, x);
        for (int d = 0; d < 8; d++) bins[d] = x[d / 4][d % 4];
        search(bins);
        for (int d = 0; d < 8; d++) {
          V& value = values[4 * call + d];
          if constexpr (L::kFloat) value = V(gather(reinterpret_cast<const uint32_t*>(point_.llrs), bins[d]));
          else L::store_narrowed(reinterpret_cast<T*>(&value) + first_lane, bins[d] + uint32_t(lowest));
        }
      }
    }
  }

  __attribute__((noinline)) void draw_normal(uint64_t first_index, V* values) const {
    const float mean = point_.mean, deviation = point_.deviation;
    const V largest = L::all(point_.largest);
    Words low, high;
    split_indices(first_index, low, high);
    draw_normals(point_.key, low, high, Words{} + uint32_t{kNoise}, point_.n, point_.llrs,
                 [=](size_t column, V normal) RIG_INLINED { values[column] = lesser(mean + deviation * normal, largest); });
  }

  const Point& point_;
  std::unique_ptr<ErrorSource> gaps_;
  std::unique_ptr<GuidedSource> guided_;
};

}  // namespace rig
