// Runs a bit-sliced hard-decision decoder, one frame a lane.
//
// A Decoder has:
//   Plane* word()                        the current decisions, which start as the input
//   Plane check()                        the lanes whose word is not a codeword
//   Plane update(active, ages, seed_of)  one iteration in the active lanes; returns the lanes with a non-zero word
// Whatever else it keeps for a lane must be forgotten by an update in which the lane has age 0.
#pragma once

#include <memory>

#include "error_source.hpp"
#include "scoreboard.hpp"

namespace rig {

// The iterations that each lane has done, as a bit-sliced counter.
class Ages {
 public:
  void restart(Plane lanes) {
    for (Plane& bit : bits_) bit &= ~lanes;
  }

  void advance() {
    Plane carry = spread(true);
    for (Plane& bit : bits_) {
      bit ^= carry;
      carry &= ~bit;
    }
  }

  Plane equal_to(uint32_t age) const {
    Plane equal = spread(true);
    for (int i = 0; i < kBits; i++) equal &= ~(bits_[i] ^ spread(age >> i & 1));
    return equal;
  }

  uint32_t of(unsigned lane) const {
    uint32_t age = 0;
    for (int i = 0; i < kBits; i++) age |= uint32_t{has_lane(bits_[i], lane)} << i;
    return age;
  }

 private:
  static constexpr int kBits = 16;
  Plane bits_[kBits] = {};
};

// Simulates a range of frames. The decoder sees only the error pattern, which is exact for one that treats all
// codewords alike. A lane is refilled as soon as its frame ends.
template <class Decoder, bool Signed>
class SlicedRun {
 public:
  SlicedRun(Decoder& decoder, const Point& point, Tally& tally, Failure* failures)
      : decoder_(decoder), word_(decoder.word()), point_(point), tally_(tally), source_(point),
        scoreboard_(point, tally, failures) {
    all_sent_ = std::all_of(point.marks, point.marks + point.n, [](uint8_t mark) { return mark == kSent; });
    for (unsigned entry = 0; entry < kPoolSize && (Signed || !all_sent_); entry++)
      for (uint32_t column = 0; column < point.n; column++) {
        if (!point.pool[entry * point.n + column]) continue;
        if (point.marks[column] == kSent) clean_digest_[entry] ^= digest_of(column);
        else erased_ones_[entry].push_back(column);
      }
    std::fill_n(word_, point.n, Plane{});
  }

  void run(uint64_t next_index, uint64_t remaining, uint32_t limit) {
    const auto seed_of = [&](unsigned lane) { return point_.decoder_seed(outcomes_[lane].index); };
    Plane active{};
    while (remaining || any(active)) {
      const uint32_t admitted = refill(active, next_index, remaining);
      next_index += admitted;
      remaining -= admitted;

      const Plane unsatisfied = decoder_.check();
      const Plane stopped = active & (~unsatisfied | ages_.equal_to(limit));
      if (any(stopped)) {
        take_errors(stopped);
        for_each_lane(stopped, [&](unsigned lane) { finish(lane, !has_lane(unsatisfied, lane)); });
        active &= ~stopped;
      }

      const Plane wrong = decoder_.update(active, ages_, seed_of);
      ages_.advance();
      step_++;
      // An empty error pattern is a codeword, so these lanes need not wait for the next check.
      for_each_lane(active & ~wrong, [&](unsigned lane) { finish(lane, true); });
      active &= wrong;
    }
  }

 private:
  uint32_t refill(Plane& active, uint64_t first_index, uint64_t remaining) {
    uint32_t lanes[kLanes], count = 0;
    for_each_lane(~active, [&](unsigned lane) { lanes[count++] = lane; });
    ages_.restart(~active);
    if (count <= remaining) {
      active = spread(true);
    } else {
      count = remaining;
      for (uint32_t i = 0; i < count; i++) set_bit(&active, lanes[i]);
    }
    for (uint32_t i = 0; i < count; i++) {
      const unsigned entry = (first_index + i) % kPoolSize;
      outcomes_[lanes[i]] = {first_index + i, clean_digest_[entry], 0, 0, 0};
      first_step_[lanes[i]] = step_;
      // A punctured bit arrives as 0, which is an error wherever a 1 was due.
      if (!all_sent_)
        for (uint32_t column : erased_ones_[entry]) set_bit(word_, column * kLanes + lanes[i]);
    }
    source_.draw(first_index, lanes, count, [&](ErrorSource::Errors errors) { add_noise(errors); });
    return count;
  }

  void add_noise(ErrorSource::Errors errors) {
    Plane* const word = word_;
    if (all_sent_ && !Signed) {
      for (uint32_t error : errors) set_bit(word, error);
      tally_.channel_errors += errors.last - errors.first;
      return;
    }
    for (uint32_t error : errors) {
      if (point_.marks[error / kLanes] != kSent) continue;
      set_bit(word, error);
      tally_.channel_errors++;
      outcomes_[error % kLanes].input_digest ^= digest_of(error / kLanes);
    }
  }

  // Scores what is left of the error pattern in these lanes, and clears them.
  void take_errors(Plane lanes) {
    for (uint32_t column = 0; column < point_.n; column++) {
      const Plane wrong = word_[column] & lanes;
      if (!any(wrong)) continue;
      word_[column] ^= wrong;
      for_each_lane(wrong, [&](unsigned lane) { scoreboard_.wrong_bit(outcomes_[lane], column); });
    }
  }

  void finish(unsigned lane, bool converged) {
    scoreboard_.finish(outcomes_[lane], step_ - first_step_[lane], converged, Signed);
  }

  Decoder& decoder_;
  Plane* const word_;
  const Point& point_;
  Tally& tally_;
  ErrorSource source_;
  Scoreboard scoreboard_;
  Ages ages_;
  uint32_t step_ = 0, first_step_[kLanes];
  Outcome outcomes_[kLanes];
  bool all_sent_;
  uint64_t clean_digest_[kPoolSize] = {};
  std::vector<uint32_t> erased_ones_[kPoolSize];
};

template <bool Signed, class Decoder>
void sliced_count(Decoder& decoder, const Point& point, uint64_t first_index, uint64_t frames, uint32_t limit,
                  Tally& tally, Failure* failures) {
  std::make_unique<SlicedRun<Decoder, Signed>>(decoder, point, tally, failures)->run(first_index, frames, limit);
}

// Decodes given frames, kLanes at a time. Frames go in and out eight to a byte.
template <class Decoder>
void sliced_decode(Decoder& decoder, uint32_t n, const Batch& batch, uint32_t limit) {
  auto* const word_bytes = reinterpret_cast<uint8_t*>(decoder.word());
  std::vector<uint8_t> octet_storage(n);
  uint8_t* const __restrict octets = octet_storage.data();
  for (uint64_t first = 0; first < batch.frames; first += kLanes) {
    const uint32_t frames = std::min<uint64_t>(kLanes, batch.frames - first);
    Plane active{};
    for (uint32_t group = 0; group < frames; group += 8) {
      std::fill_n(octets, n, 0);
      for (uint32_t lane = group; lane < std::min(group + 8, frames); lane++) {
        const int8_t* const __restrict values = static_cast<const int8_t*>(batch.values) + (first + lane) * n;
        const uint8_t lane_bit = 1 << lane % 8;
        for (uint32_t column = 0; column < n; column++) octets[column] |= values[column] < 0 ? lane_bit : 0;
        set_bit(&active, lane);
      }
      for (size_t column = 0; column < n; column++) word_bytes[column * kVectorBytes + group / 8] = octets[column];
    }

    Ages ages;
    for (uint32_t iteration = 0;; iteration++, ages.advance()) {
      const Plane unsatisfied = decoder.check();
      const Plane stopped = iteration == limit ? active : active & ~unsatisfied;
      for_each_lane(stopped, [&](unsigned lane) {
        batch.iterations[first + lane] = iteration;
        batch.converged[first + lane] = !has_lane(unsatisfied, lane);
      });
      active &= ~stopped;
      if (!any(active)) break;
      decoder.update(active, ages, [&](unsigned lane) { return batch.seeds[first + lane]; });
    }

    for (uint32_t group = 0; group < frames; group += 8) {
      for (size_t column = 0; column < n; column++) octets[column] = word_bytes[column * kVectorBytes + group / 8];
      for (uint32_t lane = group; lane < std::min(group + 8, frames); lane++) {
        uint8_t* const __restrict bits = batch.bits + (first + lane) * n;
        const uint8_t lane_bit = 1 << lane % 8;
        for (uint32_t column = 0; column < n; column++) bits[column] = (octets[column] & lane_bit) != 0;
      }
    }
  }
}

}  // namespace rig
