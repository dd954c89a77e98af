// Runs a soft-input decoder, one frame a lane. A lane is refilled as soon as its frame ends.
//
// Frames are staged a whole vector at a time, and shuffled from there into whichever lanes are free.
// A Decoder has n(), early_stop(), sums(), admit(lanes, llrs_of), iterate() and unsatisfied(sums).
// One with randomness of its own also has seed(lane, seed), which comes before admit.
// A Feed has stage(first, count, values), seed_of(frame), and finish(lanes, frames, sums) for a set of lanes.
#pragma once

#include <vector>

#include "scoreboard.hpp"
#include "soft_source.hpp"

namespace rig {

// The frame in a lane, counted from the start of the run, and how it ended.
struct LaneFrame {
  uint64_t number, input_digest;
  uint32_t iterations;
  bool converged;
};

template <class Decoder, class = void>
constexpr bool kTakesSeeds = false;
template <class Decoder>
constexpr bool kTakesSeeds<Decoder, std::void_t<decltype(&Decoder::seed)>> = true;

template <class Decoder, class Feed>
void run_lanes(Decoder& decoder, Feed& feed, uint64_t frames, uint32_t limit) {
  using L = typename Decoder::L;
  using V = typename L::Vector;
  constexpr uint64_t kAll = ~uint64_t{0} >> (64 - L::kCount);

  std::vector<V> stage(decoder.n() + 7);
  LaneFrame staged_frames[L::kCount], running[L::kCount];
  uint64_t staged = 0, active = 0, next = 0;

  // Ends the frames among `lanes` that are at the limit, or may stop and are codewords. Returns their lanes.
  const auto retire = [&](uint64_t lanes, LaneFrame* in_lanes, const V* sums) {
    uint64_t ending = 0;
    for_each_bit(lanes, [&](int lane) { ending |= uint64_t{in_lanes[lane].iterations == limit} << lane; });
    if (!ending && !decoder.early_stop()) return ending;
    const uint64_t codewords = lanes & ~L::signs(decoder.unsatisfied(sums));
    if (decoder.early_stop()) ending |= codewords;
    for_each_bit(ending, [&](int lane) { in_lanes[lane].converged = codewords >> lane & 1; });
    if (ending) feed.finish(ending, in_lanes, sums);
    return ending;
  };

  while (true) {
    while (active != kAll && (staged || next < frames)) {
      if (!staged) {
        const int count = std::min<uint64_t>(L::kCount, frames - next);
        for (int lane = 0; lane < count; lane++) staged_frames[lane] = {next + lane, 0, 0, false};
        feed.stage(staged_frames, count, stage.data());
        next += count;
        staged = kAll >> (L::kCount - count);
        staged &= ~retire(staged, staged_frames, stage.data());
        continue;
      }
      typename L::Mask admitted{}, sources{};
      for (; staged && active != kAll; staged &= staged - 1, active |= active + 1) {
        const int source = __builtin_ctzll(staged), lane = __builtin_ctzll(~active);
        running[lane] = staged_frames[source];
        if constexpr (kTakesSeeds<Decoder>) decoder.seed(lane, feed.seed_of(running[lane]));
        admitted[lane] = -1;
        sources[lane] = source;
      }
      decoder.admit(admitted, [values = stage.data(), sources](size_t column) RIG_INLINED { return L::picked(values[column], sources); });
    }
    if (!active) return;
    decoder.iterate();
    for_each_bit(active, [&](int lane) { running[lane].iterations++; });
    active &= ~retire(active, running, decoder.sums());
  }
}

// Frames from the channel, to the scoreboard.
template <class T>
class ChannelFeed {
  using L = Lanes<T>;
  using V = typename L::Vector;
  using Mask = typename L::Mask;

 public:
  ChannelFeed(const Point& point, uint64_t first_index, bool with_signature, Tally& tally, Failure* failures)
      : point_(point), first_index_(first_index), signed_(with_signature), tally_(tally), source_(point),
        scoreboard_(point, tally, failures), pool_(size_t{point.n} * kPoolSize) {
    for (unsigned entry = 0; entry < kPoolSize; entry++)
      for (uint32_t column = 0; column < point.n; column++)
        pool_[column * kPoolSize + entry] = -point.pool[entry * point.n + column];
  }

  uint64_t seed_of(const LaneFrame& frame) const { return point_.decoder_seed(first_index_ + frame.number); }

  void stage(LaneFrame* frames, int count, V* values) {
    source_.draw(first_index_ + frames[0].number, values);
    const uint64_t lanes = ~uint64_t{0} >> (64 - count);
    const Bytes entries = entries_of(lanes, frames);
    Mask used{};
    for (int lane = 0; lane < count; lane++) used[lane] = -1;
    // A store of bytes might change any member, so the loop works on copies.
    const uint8_t* const marks = point_.marks;
    const int8_t* const pool = pool_.data();
    uint64_t channel_errors = 0;
    for (size_t column = 0, n = point_.n; column < n; column++) {
      if (__builtin_expect(marks[column] != kSent, false)) {
        values[column] = L::all(marks[column] == kKnown ? point_.largest : 0);
        continue;
      }
      const Mask ones = sent(pool, column, entries);
      values[column] = L::with_sign(values[column], ones);
      channel_errors += L::count_signs((Mask(values[column]) ^ ones) & used);
    }
    tally_.channel_errors += channel_errors;
    if constexpr (!L::kFloat)
      for (int lane = 0; lane < count && signed_; lane++)
        for (uint32_t column = 0; column < point_.n; column++)
          frames[lane].input_digest ^= digest_of(column * point_.value_bits, values[column][lane] & ((1 << point_.value_bits) - 1));
  }

  void finish(uint64_t lanes, const LaneFrame* frames, const V* sums) {
    const Bytes entries = entries_of(lanes, frames);
    const auto differs = [&](size_t column) RIG_INLINED { return Mask(sums[column]) ^ sent(pool_.data(), column, entries); };
    Mask anywhere{};
#pragma GCC unroll 4
    for (size_t column = 0, n = point_.n; column < n; column++) anywhere |= differs(column);
    const uint64_t wrong = lanes & L::signs(anywhere);
    Outcome outcomes[L::kCount];
    for_each_bit(lanes, [&](int lane) { outcomes[lane] = {first_index_ + frames[lane].number, frames[lane].input_digest, 0, 0, 0}; });
    for (uint32_t column = 0; wrong && column < point_.n; column++)
      for_each_bit(wrong & L::signs(differs(column)), [&](int lane) { scoreboard_.wrong_bit(outcomes[lane], column); });
    for_each_bit(lanes, [&](int lane) { scoreboard_.finish(outcomes[lane], frames[lane].iterations, frames[lane].converged, signed_); });
  }

 private:
  // Each lane's entry of the pool, in all of its bytes.
  Bytes entries_of(uint64_t lanes, const LaneFrame* frames) const {
    Bytes entries{};
    for_each_bit(lanes, [&](int lane) {
      for (unsigned byte = 0; byte < sizeof(T); byte++)
        entries[lane * sizeof(T) + byte] = (first_index_ + frames[lane].number) % kPoolSize;
    });
    return entries;
  }

  // The lanes in which a 1 was sent.
  static RIG_INLINE Mask sent(const int8_t* pool, size_t column, Bytes entries) {
    return Mask(look_up_bytes<kPoolSize>(pool + column * kPoolSize, entries));
  }

  const Point& point_;
  const uint64_t first_index_;
  const bool signed_;
  Tally& tally_;
  SoftSource<T> source_;
  Scoreboard scoreboard_;
  std::vector<int8_t> pool_;  // by column
};

// Given frames, to their decisions.
template <class T>
class BatchFeed {
  using V = typename Lanes<T>::Vector;
  using Mask = typename Lanes<T>::Mask;
  using Input = std::conditional_t<Lanes<T>::kFloat, float, int8_t>;
  static constexpr uint32_t kColumnsAtOnce = 128;
  static constexpr int kPlanes = (Lanes<T>::kCount + 7) / 8;

 public:
  BatchFeed(const Batch& batch, uint32_t n) : batch_(batch), n_(n), signs_(size_t{n} * kPlanes) {}

  uint64_t seed_of(const LaneFrame& frame) const { return batch_.seeds[frame.number]; }

  void stage(const LaneFrame* frames, int count, V* values) const {
    // A few columns at a time stay in the cache while every lane is written.
    for (uint32_t first = 0; first < n_; first += kColumnsAtOnce) {
      const uint32_t columns = std::min(kColumnsAtOnce, n_ - first);
      for (int lane = 0; lane < count; lane++) {
        const Input* const given = static_cast<const Input*>(batch_.values) + frames[lane].number * n_ + first;
        V* const to = values + first;
#pragma GCC unroll 8
        for (uint32_t column = 0; column < columns; column++) to[column][lane] = given[column] ? given[column] : 0;
      }
    }
  }

  void finish(uint64_t lanes, const LaneFrame* frames, const V* sums) {
    const size_t n = n_;
    uint8_t* const planes = signs_.data();
    for (size_t column = 0; column < n; column++) {
      const uint64_t signs = Lanes<T>::signs(Mask(sums[column]));
      for (int plane = 0; plane < kPlanes; plane++) planes[plane * n + column] = signs >> 8 * plane;
    }
    for_each_bit(lanes, [&](int lane) {
      const LaneFrame& frame = frames[lane];
      const uint8_t* const plane = planes + lane / 8 * n;
      const uint8_t bit = 1 << lane % 8;
      uint8_t* const bits = batch_.bits + frame.number * n;
      for (size_t column = 0; column < n; column++) bits[column] = (plane[column] & bit) != 0;
      batch_.iterations[frame.number] = frame.iterations;
      batch_.converged[frame.number] = frame.converged;
    });
  }

 private:
  const Batch& batch_;
  const uint32_t n_;
  std::vector<uint8_t> signs_;  // the signs of eight lanes in a byte, column by column
};

}  // namespace rig

// The entry points of a kernel whose Decoder is made from the configuration's words, and takes values of type T.
#define RIG_LANE_KERNEL(Decoder, T)                                                                                   \
  KERNEL_EXPORT Decoder* kernel_open(const uint32_t* words) { return new Decoder(words); }                           \
  KERNEL_EXPORT void kernel_close(Decoder* decoder) { delete decoder; }                                              \
  KERNEL_EXPORT void kernel_count(Decoder* decoder, const rig::Point* point, uint64_t first_index, uint64_t frames,  \
                                  uint32_t limit, bool with_signature, rig::Tally* tally, rig::Failure* failures) {  \
    rig::ChannelFeed<T> feed(*point, first_index, with_signature, *tally, failures);                                 \
    rig::run_lanes(*decoder, feed, frames, limit);                                                                   \
  }                                                                                                                  \
  KERNEL_EXPORT void kernel_decode(Decoder* decoder, const rig::Batch* batch, uint32_t limit) {                      \
    rig::BatchFeed<T> feed(*batch, decoder->n());                                                                    \
    rig::run_lanes(*decoder, feed, batch->frames, limit);                                                            \
  }
