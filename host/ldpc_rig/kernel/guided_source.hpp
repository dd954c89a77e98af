// Fixed-point values from a table of thresholds, by one load for each draw.
//
// The top bits of a draw name a cell, which holds its value. The few cells that have a threshold inside them say so,
// and their draws are made again and searched for.
#pragma once

#include <vector>

#include "draw_cells.hpp"
#include "interface.hpp"
#include "lanes.hpp"

namespace rig {

class GuidedSource {
 public:
  explicit GuidedSource(const Point& point)
      : point_(point), lowest_(point.largest + 1 - (1 << point.table_levels)), unsure_columns_(point.n + kWords) {
    const uint32_t bins = 1 << point.table_levels;
    uint32_t cell = 0;
    for (uint32_t bin = 1; bin < bins; bin++) {
      const uint32_t holder = point.thresholds[bin] >> (32 - kCellBits);
      if (holder > cell) std::fill(cells_ + cell, cells_ + holder, lowest_ + bin - 1);
      cells_[holder] = kUnsure;
      cell = holder + 1;
    }
    std::fill(cells_ + cell, std::end(cells_), lowest_ + bins - 1);
  }

  // `values` has room for a multiple of four columns.
  template <class T>
  void draw(uint64_t first_index, typename Lanes<T>::Vector* values) {
    for (int lane = 0; lane < Lanes<T>::kCount; lane += 2 * kWords)
      guess(first_index + lane, reinterpret_cast<T*>(values) + lane);
    settle<T>(first_index, values);
  }

 private:
  static constexpr int kCellBits = 14;
  static constexpr int8_t kUnsure = -128;  // No value is the most negative one.

  // Fills two vectors of words' worth of lanes.
  template <class T>
  __attribute__((noinline)) void guess(uint64_t first_index, T* values) const {
    constexpr int kColumn = Lanes<T>::kCount;
    Words low[2], high[2];
    for (int part = 0; part < 2; part++) split_indices(first_index + part * kWords, low[part], high[part]);
    const auto fill = [&](uint32_t call, Words(&x)[2][4]) RIG_INLINED {
      unrolled<2>([&](auto part) RIG_INLINED {
        x[part][0] = low[part], x[part][1] = high[part], x[part][2] = Words{} + call, x[part][3] = Words{} + uint32_t{kNoise};
      });
    };
    look_up_draws<kCellBits, 4 * kColumn, kWords, kColumn>(point_.key, (point_.n + 3) / 4, fill, cells_, values);
  }

  // The unsure columns are listed first, since a branch on each column would often be mispredicted. Each pass settles
  // one lane of every listed column.
  template <class T>
  __attribute__((noinline)) void settle(uint64_t first_index, typename Lanes<T>::Vector* values) {
    const auto unsure_lanes = [=](size_t column) RIG_INLINED { return Lanes<T>::signs(values[column] == T{kUnsure}); };
    uint32_t* const listed = unsure_columns_.data();
    size_t count = 0;
#pragma GCC unroll 4
    for (size_t column = 0, n = point_.n; column < n; column++) {
      listed[count] = column;
      count += any(Plane(values[column] == T{kUnsure}));
    }
    while (count) {
      for (size_t first = 0; first < count; first += kWords) {
        const int size = std::min<size_t>(kWords, count - first);
        uint32_t low[kWords] = {}, high[kWords] = {};
        for (int i = 0; i < size; i++) {
          const uint64_t index = first_index + __builtin_ctzll(unsure_lanes(listed[first + i]));
          low[i] = index, high[i] = index >> 32;
        }
        const Words found = searched(load_words(low), load_words(high), load_words(listed + first));
        for (int i = 0; i < size; i++) values[listed[first + i]][low[i] - uint32_t(first_index)] = found[i];
      }
      count = std::remove_if(listed, listed + count, [&](uint32_t column) { return !unsure_lanes(column); }) - listed;
    }
  }

  // The values of some frames, each in a column of its own.
  RIG_INLINE Words searched(Words low, Words high, Words columns) const {
    Words x[1][4] = {{low, high, columns / 4, Words{} + uint32_t{kNoise}}};
    threefry(point_.key, x);
    const auto is_odd = (columns & 1) != 0;
    const Words draws = (columns & 2) != 0 ? (is_odd ? x[0][3] : x[0][2]) : (is_odd ? x[0][1] : x[0][0]);
    Words bins{};
    for (uint32_t step = 1 << point_.table_levels >> 1; step; step /= 2)
      bins += step & Words(gather(point_.thresholds, bins + step) <= draws);
    return bins + uint32_t(lowest_);
  }

  const Point& point_;
  const int32_t lowest_;
  std::vector<uint32_t> unsure_columns_;
  int8_t cells_[1 << kCellBits];
};

}  // namespace rig
