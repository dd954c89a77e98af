// Wrong hard decisions for many frames at once, as docs/frames.md defines them.
#pragma once

#include <algorithm>
#include <vector>

#include "interface.hpp"
#include "vectors.hpp"

namespace rig {

class ErrorSource {
 public:
  // An error is its column times kLanes plus its lane, which is also its bit's address in an array of planes.
  struct Errors {
    const uint32_t *first, *last;
    const uint32_t* begin() const { return first; }
    const uint32_t* end() const { return last; }
  };

  explicit ErrorSource(const Point& point) : point_(point), key_(point.key), n_(point.n), by_gaps_(point.kind == kGaps) {
    if (point.kind == kDrawn) {
      drawn_.resize(size_t{n_} * kWords);
      return;
    }
    if (!by_gaps_) {
      wrong_below_ = point.thresholds[(1 << point.table_levels) - 1];
      return;
    }
    std::copy_n(point.thresholds, kSegmentBits, thresholds_);
    for (uint32_t bucket = 0; bucket < kBuckets; bucket++) {
      const uint32_t lowest = bucket << kBucketShift, gap = exact_gap(lowest);
      const uint32_t rise = exact_gap(lowest + kInBucket) - gap;
      const uint32_t below_step = rise ? (thresholds_[gap] & kInBucket) - 1 : kInBucket;
      buckets_[bucket] = rise > 1 ? kCrowded : gap << kBucketShift | (kInBucket - below_step);
    }
  }

  // Calls take(Errors), in portions, for the frames first_index + i in lanes[i].
  template <class Take>
  void draw(uint64_t first_index, const uint32_t* lanes, uint32_t frames, Take take) {
    for (uint32_t i = 0; i < frames; i++) {
      index_low_[i] = uint32_t(first_index + i);
      index_high_[i] = uint32_t((first_index + i) >> 32);
    }
    if (point_.kind == kDrawn) return draw_by_function(first_index, lanes, frames, take);
    if (!by_gaps_) return draw_each_column(lanes, frames, take);
    for (uint32_t start = 0; start < n_; start += kSegmentBits) {
      const uint32_t end = std::min(start + kSegmentBits, n_) * kLanes;
      for (uint32_t i = 0; i < frames; i++) cursors_[i] = start * kLanes + lanes[i];
      uint32_t call = start / 4;
      uint32_t unfinished = advance(index_low_, index_high_, frames, call, end, take);
      while (unfinished) unfinished = advance(pending_low_, pending_high_, unfinished, ++call, end, take);
    }
  }

 private:
  static constexpr uint32_t kSegmentBits = 256;
  // A draw's top bits pick a bucket. Its entry is the lowest gap there, over a fraction that carries into the
  // gap when the draw's other bits reach the bucket's one threshold. A bucket with more of them is searched.
  static constexpr int kBucketShift = 20;
  static constexpr uint32_t kBuckets = 1u << (32 - kBucketShift), kInBucket = (1u << kBucketShift) - 1;
  static constexpr uint32_t kCrowded = 1u << 31;

  // A soft channel, cut to one bit, has a single threshold.
  template <class Take>
  void draw_each_column(const uint32_t* lanes, uint32_t frames, Take take) {
    std::copy_n(lanes, frames, cursors_);
    for (uint32_t column = 0; column < n_; column += 4) {
      uint32_t errors = 0;
      for (uint32_t i = 0; i < frames; i += kWords) {
        Words x[1][4] = {
            {load_words(index_low_ + i), load_words(index_high_ + i), Words{} + column / 4, Words{} + uint32_t{kNoise}}};
        threefry(key_, x);
        const uint32_t used = (1u << std::min<uint32_t>(kWords, frames - i)) - 1;
        for (uint32_t d = 0; d < 4 && column + d < n_; d++) {
          const uint32_t wrong = below(Words(x[0][d] >= wrong_below_) & 1, 1) & used;
          errors += store_selected(errors_ + errors, load_words(cursors_ + i) + (column + d) * kLanes, wrong);
        }
      }
      take(Errors{errors_, errors_ + errors});
    }
  }

  template <class Take>
  void draw_by_function(uint64_t first_index, const uint32_t* lanes, uint32_t frames, Take take) {
    for (uint32_t first = 0; first < frames; first += kWords) {
      point_.draw(&point_, first_index + first, drawn_.data(), 1, kWords);
      const uint32_t count = std::min<uint32_t>(kWords, frames - first);
      for (uint32_t column = 0; column < n_; column++) {
        uint32_t errors = 0;
        for (uint32_t i = 0; i < count; i++) {
          errors_[errors] = column * kLanes + lanes[first + i];
          errors += drawn_[column * kWords + i] < 0;
        }
        take(Errors{errors_, errors_ + errors});
      }
    }
  }

  uint32_t exact_gap(uint32_t draw) const {
    return std::upper_bound(thresholds_, thresholds_ + kSegmentBits, draw) - thresholds_;
  }

  // Plain loads beat a gather on many CPUs. The empty asm keeps the compiler from making one.
  void find_buckets(const uint32_t* __restrict draws, uint32_t* __restrict entries, uint32_t count) const {
    for (uint32_t first = 0; first < count; first += kWords)
#pragma GCC unroll 16
      for (int i = 0; i < kWords; i++) {
        uint32_t entry = buckets_[(draws + first)[i] >> kBucketShift];
        asm("" : "+r"(entry));
        (entries + first)[i] = entry;
      }
  }

  Words gaps(Words draws, Words entries) const {
    Words gaps = (entries + (draws & kInBucket)) >> kBucketShift;
    if (__builtin_expect(any(Plane(gaps & (kCrowded >> kBucketShift))), 0))
      for (int i = 0; i < kWords; i++)
        if (gaps[i] > kSegmentBits) gaps[i] = exact_gap(draws[i]);
    return gaps;
  }

  // Makes one more call for each of `count` frames, and keeps those whose segment goes on. Returns how many.
  template <class Take>
  uint32_t advance(const uint32_t* low, const uint32_t* high, uint32_t count, uint32_t call, uint32_t end, Take take) {
    for (uint32_t i = 0; i < count; i += 2 * kWords) {
      const auto counter = [&](uint32_t at, Words(&x)[4]) {
        x[0] = load_words(low + at), x[1] = load_words(high + at), x[2] = Words{} + call, x[3] = Words{} + uint32_t{kNoise};
      };
      Words x[2][4];
      counter(i, x[0]), counter(i + kWords, x[1]);
      threefry(key_, x);
      for (int d = 0; d < 4; d++) store_words(draws_[d] + i, x[0][d]), store_words(draws_[d] + i + kWords, x[1][d]);
    }
    for (int d = 0; d < 4; d++) find_buckets(draws_[d], entries_[d], count);
    // The rest of the last vector is past the end already, so it yields nothing.
    std::fill_n(cursors_ + count, kWords, end);
    uint32_t errors = 0, kept = 0;
    for (uint32_t i = 0; i < count; i += kWords) {
      Words cursor = load_words(cursors_ + i);
      for (int d = 0; d < 4; d++) {
        cursor += gaps(load_words(draws_[d] + i), load_words(entries_[d] + i)) * kLanes;
        errors += store_selected(errors_ + errors, cursor, below(cursor, end));
        cursor += kLanes;
      }
      const uint32_t going_on = below(cursor, end);
      store_selected(pending_low_ + kept, load_words(low + i), going_on);
      store_selected(pending_high_ + kept, load_words(high + i), going_on);
      kept += store_selected(cursors_ + kept, cursor, going_on);
    }
    take(Errors{errors_, errors_ + errors});
    return kept;
  }

  static constexpr int kRoom = kLanes + kWords;
  const Point& point_;
  std::vector<int8_t> drawn_;
  const Key key_;
  const uint32_t n_;
  const bool by_gaps_;
  uint32_t wrong_below_ = 0;
  uint32_t thresholds_[kSegmentBits];
  uint32_t buckets_[kBuckets];
  alignas(kVectorBytes) uint32_t index_low_[kRoom] = {}, index_high_[kRoom] = {};
  alignas(kVectorBytes) uint32_t pending_low_[kRoom] = {}, pending_high_[kRoom] = {};
  alignas(kVectorBytes) uint32_t cursors_[kRoom], draws_[4][kRoom], entries_[4][kRoom], errors_[4 * kRoom];
};

}  // namespace rig
