// What NGDBF's two kernels share: the word, its checks and its smoothing, one frame a lane.
#pragma once

#include "lane_loop.hpp"
#include "nodes.hpp"

namespace rig::flip {

// A bit is a lane of all ones or all zeros, so its sign is its decision.
template <class T>
class SmoothedWord {
 public:
  using L = Lanes<T>;
  using V = typename L::Vector;
  using Mask = typename L::Mask;

  // Reads N, M, the iteration that ends the smoothing, the smoothing's length, and the graph.
  explicit SmoothedWord(const uint32_t*& words)
      : bits_(*words++), checks_(*words++), last_vote_(*words++), smoothing_(*words++), rows_(words), columns_(words),
        votes_(bits_.size()), staged_checks_(checks_.size()) {}

  uint32_t n() const { return bits_.size(); }
  bool early_stop() const { return true; }
  const V* sums() const { return reinterpret_cast<const V*>(bits_.data()); }

  Mask unsatisfied(const V* signs) {
    return signs == sums() ? failing_ : syndrome(rows_, reinterpret_cast<const Mask*>(signs), staged_checks_.data());
  }

 protected:
  void start(Mask lanes) {
    for_each_bit(L::signs(lanes), [&](int lane) { ages_[lane] = 0; });
    checked_ = false;
  }

  // `update` reads checks_ and changes bits_.
  template <class Update>
  RIG_INLINE void iterate_with(Update update) {
    if (!checked_) check();
    if (smoothing_ == last_vote_) vote(0, 0);
    checked_ = false;
    update();
    for (uint32_t& age : ages_) age++;
    if (!checked_) check();
    if (!smoothing_) return;
    vote(std::max(last_vote_ - smoothing_, 1u), last_vote_);
    const Mask ending = lanes_aged(last_vote_, last_vote_) & failing_;
    if (!L::signs(ending)) return;
    const Mask half = Mask{} + typename L::Integer(smoothing_ / 2);
    for (uint32_t column = 0; column < n(); column++) bits_[column] = ending ? votes_[column] > half : bits_[column];
    check();
  }

  // For an `update` that has kept checks_ in step with bits_.
  void take_checks_as_they_are() {
    Mask failing{};
    for (const Mask& check : checks_) failing |= check;
    failing_ = failing, checked_ = true;
  }

  std::vector<Mask> bits_, checks_;
  const uint32_t last_vote_, smoothing_;
  const Rows rows_;
  const Columns columns_;
  uint32_t ages_[L::kCount] = {};

 private:
  void check() { failing_ = syndrome(rows_, bits_.data(), checks_.data()), checked_ = true; }

  Mask lanes_aged(uint32_t least, uint32_t most) const {
    Mask lanes{};
    for (int lane = 0; lane < L::kCount; lane++) lanes[lane] = -(least <= ages_[lane] && ages_[lane] <= most);
    return lanes;
  }

  void vote(uint32_t least_age, uint32_t most_age) {
    const Mask voting = lanes_aged(least_age, most_age);
    if (!L::signs(voting)) return;
    const Mask first = lanes_aged(last_vote_ - smoothing_, last_vote_ - smoothing_);
    for (uint32_t column = 0; column < n(); column++)
      votes_[column] = (votes_[column] & ~(first & voting)) - (bits_[column] & voting);
  }

  std::vector<Mask> votes_, staged_checks_;
  Mask failing_{};
  bool checked_ = false;
};

}  // namespace rig::flip
