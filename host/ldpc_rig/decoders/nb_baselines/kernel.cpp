// The non-binary baselines, one frame a lane. It is compiled for the check nodes (NODES), and reads the field, the
// graph and the settings at run time.
#include "dense_nodes.hpp"
#include "ems_nodes.hpp"
#include "lane_loop.hpp"

namespace rig::nb {

template <class Nodes>
class Decoder {
 public:
  using T = typename Nodes::T;
  using L = Lanes<T>;
  using V = typename L::Vector;
  using Mask = typename L::Mask;

  // The words are those of family.py, and the members read them in the order of their declarations.
  explicit Decoder(Configuration words)
      : bits_(words.next()), q_(1 << bits_), layered_(words.next()), products_(words.table()), rows_(words),
        coefficients_(words.table()), column_edges_(words), binary_rows_(words), nodes_(q_, words),
        llrs_(column_edges_.size() * bits_), signs_(llrs_.size()), messages_(rows_.members.size() * q_),
        next_messages_(layered_ ? 0 : messages_.size()), sum_(q_) {}

  uint32_t n() const { return llrs_.size(); }
  bool early_stop() const { return true; }
  const V* sums() const { return signs_.data(); }
  uint64_t skipped_checks(int lane) const { return skipped_[lane]; }

  template <class LlrsOf>
  void admit(Mask lanes, LlrsOf llrs_of) {
    for (uint32_t bit = 0; bit < n(); bit++) llrs_[bit] = lanes ? llrs_of(bit) : llrs_[bit];
    for_each_bit(L::signs(lanes), [&](int lane) { skipped_[lane] = 0; });
    admitted_ |= lanes;
  }

  Mask unsatisfied(const V* signs) const { return unsatisfied_rows<T>(binary_rows_, signs); }

  void iterate() {
    for (V& cost : messages_) cost = V(Mask(cost) & ~admitted_);
    admitted_ = Mask{};
    for (uint32_t row = 0; row < rows_.size(); row++) update_check(row, layered_ ? messages_ : next_messages_);
    if (!layered_) messages_.swap(next_messages_);
    for (uint32_t column = 0; column < column_edges_.size(); column++) decide(column);
  }

 private:
  static constexpr uint32_t kNoEdge = UINT32_MAX;
  static constexpr T kLargestSum = 32000;

  void update_check(uint32_t row, std::vector<V>& answers) {
    const uint32_t first = rows_.starts[row], degree = rows_.starts[row + 1] - first, q = q_;
    if (!degree) return;
    if (at_check_.size() < size_t{degree} * q) at_check_.resize(size_t{degree} * q);
    for (uint32_t k = 0; k < degree; k++) {
      const V* const sum = add_up(rows_.members[first + k], first + k);
      const uint32_t* const times = &products_[coefficients_[first + k] * q];
      V* const costs = &at_check_[k * q];
      V least = sum[0];
      for (uint32_t x = 1; x < q; x++) least = lesser(least, sum[x]);
      for (uint32_t x = 0; x < q; x++) costs[times[x]] = lesser(sum[x] - least, L::all(Nodes::kLargest));
    }
    for_each_bit(nodes_(at_check_.data(), degree), [&](int lane) { skipped_[lane]++; });
    for (uint32_t k = 0; k < degree; k++) {
      const uint32_t* const times = &products_[coefficients_[first + k] * q];
      const V* const costs = &at_check_[k * q];
      V* const answer = &answers[size_t{first + k} * q];
      for (uint32_t x = 0; x < q; x++) answer[x] = costs[times[x]];
    }
  }

  // The channel's costs of a symbol, made anew since that is quicker than fetching them, plus its messages.
  const V* add_up(uint32_t column, uint32_t except_edge) {
    V* const sum = sum_.data();
    const uint32_t q = q_;
    sum[0] = V{};
    for (uint32_t bit = 0, half = 1; half < q; bit++, half *= 2) {
      const V llr = llrs_[column * bits_ + bit], as_one = greater(llr, V{}), as_zero = as_one - llr;
      for (uint32_t x = 0; x < half; x++) sum[half + x] = sum[x] + as_one, sum[x] += as_zero;
    }
    for (uint32_t edge : column_edges_[column]) {
      if (edge == except_edge) continue;
      const V* const message = &messages_[size_t{edge} * q];
      for (uint32_t x = 0; x < q; x++) sum[x] = lesser(sum[x] + message[x], L::all(kLargestSum));
    }
    return sum;
  }

  void decide(uint32_t column) {
    using Integer = typename L::Integer;
    const V* const sum = add_up(column, kNoEdge);
    V least = sum[0];
    Mask best{};
    for (uint32_t x = 1; x < q_; x++) {
      best = sum[x] < least ? Mask{} + Integer(x) : best;
      least = lesser(least, sum[x]);
    }
    for (uint32_t bit = 0; bit < bits_; bit++)
      signs_[column * bits_ + bit] = (best & Integer(1 << bit)) != 0 ? L::all(-1) : V{};
  }

  const uint32_t bits_, q_;
  const bool layered_;
  const std::vector<uint32_t> products_;
  const Adjacency rows_;
  const std::vector<uint32_t> coefficients_;
  const Adjacency column_edges_, binary_rows_;
  Nodes nodes_;
  std::vector<V> llrs_, signs_;             // of each bit
  std::vector<V> messages_, next_messages_;  // from the checks: q costs an edge
  std::vector<V> sum_, at_check_;
  Mask admitted_{};  // the lanes whose messages are still those of their last frame
  uint64_t skipped_[L::kCount] = {};
};

// Idle lanes iterate too, so a lane's skipped checks count only when its frame ends.
template <class Decoder>
class SkipCountingFeed : public ChannelFeed<typename Decoder::T> {
  using Base = ChannelFeed<typename Decoder::T>;

 public:
  template <class... Arguments>
  SkipCountingFeed(const Decoder& decoder, uint64_t& skipped, Arguments&&... arguments)
      : Base(arguments...), decoder_(decoder), skipped_(skipped) {}

  void finish(uint64_t lanes, const LaneFrame* frames, const typename Decoder::V* signs) {
    // A frame that took no iterations never entered the decoder's lanes.
    for_each_bit(lanes, [&](int lane) { skipped_ += frames[lane].iterations ? decoder_.skipped_checks(lane) : 0; });
    Base::finish(lanes, frames, signs);
  }

 private:
  const Decoder& decoder_;
  uint64_t& skipped_;
};

}  // namespace rig::nb

using Decoder = rig::nb::Decoder<rig::nb::NODES>;

KERNEL_EXPORT Decoder* kernel_open(const uint32_t* words) { return new Decoder(rig::Configuration(words)); }

KERNEL_EXPORT void kernel_close(Decoder* decoder) { delete decoder; }

KERNEL_EXPORT void kernel_count(Decoder* decoder, const rig::Point* point, uint64_t first_index, uint64_t frames,
                                uint32_t limit, bool with_signature, rig::Tally* tally, rig::Failure* failures) {
  rig::nb::SkipCountingFeed<Decoder> feed(*decoder, tally->skipped_checks, *point, first_index, with_signature, *tally,
                                          failures);
  rig::run_lanes(*decoder, feed, frames, limit);
}

KERNEL_EXPORT void kernel_decode(Decoder* decoder, const rig::Batch* batch, uint32_t limit) {
  rig::BatchFeed<Decoder::T> feed(*batch, decoder->n());
  rig::run_lanes(*decoder, feed, batch->frames, limit);
}
