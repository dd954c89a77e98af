// Weighted bit flipping in floating point, one frame a lane.
#include <cmath>

#include "graph.hpp"
#include "lane_loop.hpp"

namespace rig::flip_baselines {

// A bit is a lane of all ones or all zeros, so its sign is its decision.
class WeightedBitFlipping {
 public:
  using L = Lanes<float>;
  using V = L::Vector;
  using Mask = L::Mask;

  explicit WeightedBitFlipping(const uint32_t* words) : WeightedBitFlipping(Configuration(words)) {}

  uint32_t n() const { return bits_.size(); }
  bool early_stop() const { return true; }
  const V* sums() const { return reinterpret_cast<const V*>(bits_.data()); }

  Mask unsatisfied(const V* signs) const {
    return signs == sums() ? failing_ : graph_.syndrome(reinterpret_cast<const Mask*>(signs), [](uint32_t, Mask) {});
  }

  template <class LlrsOf>
  void admit(Mask lanes, LlrsOf llrs_of) {
    for (uint32_t column = 0; column < n(); column++) {
      const V llr = llrs_of(column);
      bits_[column] = lanes ? llr < 0 : bits_[column];
      sizes_[column] = lanes ? L::size(llr) : sizes_[column];
      costs_[column] = may_flip_[column] ? channel_weight_ * sizes_[column] : L::all(INFINITY);
    }
    for (uint32_t row = 0; row < votes_.size(); row++) {
      V least = L::all(INFINITY);
      for (uint32_t column : graph_.rows[row]) least = lesser(least, sizes_[column]);
      votes_[row] = least;
    }
    check();
  }

  void iterate() {
    V highest = L::all(-INFINITY);
    Mask chosen{};
    for (uint32_t column = 0; column < n(); column++) {
      V energy{};
      for (uint32_t row : graph_.columns[column]) energy += votes_[row];
      energy -= costs_[column];
      chosen = energy > highest ? Mask{} + int32_t(column) : chosen;
      highest = greater(energy, highest);
    }
    for (int lane = 0; lane < L::kCount; lane++) bits_[chosen[lane]][lane] ^= -1;
    check();
  }

 private:
  explicit WeightedBitFlipping(Configuration words)
      : graph_(words), may_flip_(words.table()), bits_(graph_.columns.size()), sizes_(n()), costs_(n()),
        votes_(graph_.rows.size()) {
    std::memcpy(&channel_weight_, words.table().data(), sizeof channel_weight_);
  }

  void check() {
    failing_ = graph_.syndrome(bits_.data(), [votes = votes_.data()](uint32_t row, Mask parity) {
      votes[row] = L::with_sign(L::size(votes[row]), ~parity);
    });
  }

  const Graph graph_;
  const std::vector<uint32_t> may_flip_;
  float channel_weight_;
  std::vector<Mask> bits_;
  std::vector<V> sizes_, costs_;
  std::vector<V> votes_;  // each check's weight, which is negative while the check is satisfied
  Mask failing_{};
};

}  // namespace rig::flip_baselines

RIG_LANE_KERNEL(rig::flip_baselines::WeightedBitFlipping, float)
