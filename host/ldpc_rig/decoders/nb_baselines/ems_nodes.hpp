// The check nodes of EMS, with presorting and the skip controller. ems.py specifies them.
#pragma once

#include "configuration.hpp"
#include "lists.hpp"

namespace rig::nb {

class EmsNodes {
 public:
  using T = int16_t;
  static constexpr T kLargest = kSaturated;

  EmsNodes(uint32_t q, Configuration& words)
      : q_(q), kind_(Kind(words.next())), nm_(words.next()), syndromes_(words.next()), offset_(words.next()),
        presort_(words.next()), least_to_skip_(words.next()) {}

  uint64_t operator()(Entries* costs, uint32_t degree) {
    if (degree == 1) {
      std::fill_n(costs, q_, each(kSaturated));
      costs[0] = Entries{};
      return 0;
    }
    degree_ = degree;
    for (auto* lists : {&inputs_, &outputs_, &sorted_inputs_, &sorted_outputs_, &forward_})
      if (lists->size() < degree) lists->resize(degree);
    for (int i = 0; i < degree_; i++) truncate(costs + i * q_, q_, nm_, inputs_[i]);
    if (presort_) {
      presort();
      process(sorted_inputs_, sorted_outputs_);
      unsort();
    } else {
      process(inputs_, outputs_);
    }
    const Entries skipping = may_skip();
    const uint64_t skipped = Lanes<T>::signs(skipping);
    for (int i = 0; i < degree_; i++) {
      if (skipped) bypass(skipping, inputs_[i], outputs_[i]);
      expand(outputs_[i], offset_, q_, costs + i * q_);
    }
    return skipped;
  }

 private:
  using Lists = std::vector<List>;
  enum Kind { kForwardBackward, kSyndrome, kExtendedForward, kHybrid };
  static constexpr int kPairDepth = 2, kOutsideSyndromeNode = 6;

  void process(const Lists& in, Lists& out) {
    if (kind_ == kForwardBackward) forward_backward(in, out);
    else if (kind_ == kSyndrome) syndrome_based(in, out);
    else if (kind_ == kExtendedForward) extended_forward(in, out);
    else hybrid(in, out);
  }

  void forward_backward(const Lists& in, Lists& out) {
    const int last = degree_ - 1;
    forward_[0] = in[0];
    for (int i = 1; i < last; i++) elementary(forward_[i - 1], in[i], forward_[i]);
    out[last] = forward_[last - 1];
    out[0] = in[last];
    for (int i = last - 1; i > 0; i--) {
      elementary(forward_[i - 1], out[0], out[i]);
      elementary(out[0], in[i], out[0]);
    }
  }

  // The S-bubble node. `to` may be one of its inputs.
  __attribute__((noinline)) void elementary(const List& a, const List& b, List& to) {
    bubbles_.reset(nm_ + 2);
    for_each_bubble(a.size(), b.size(), nm_ + 2, nm_ > 32 ? 3 : 2,
                    [&](int i, int j, int earliest) { bubbles_.offer(joined(a[i], b[j]), earliest); });
    without_redundancy(bubbles_, to);
  }

  void syndrome_based(const Lists& in, Lists& out) {
    const Entries best = start_syndromes(in, degree_);
    const auto change = [&](int i, int depth) { return in[i][depth] ^ in[i][0]; };
    for (int i = 0; i < degree_; i++)
      for (int depth = 1; depth < in[i].size(); depth++)
        partial_.offer(best ^ change(i, depth), depth, [&](int word) { return deviation(i, word); });
    for (int i = 0; i < degree_; i++)
      for (int k = i + 1; k < degree_; k++)
        for (int a = 1; a < std::min(in[i].size(), kPairDepth + 1); a++)
          for (int b = 1; b < std::min(in[k].size(), kPairDepth + 1); b++)
            partial_.offer(joined(best ^ change(i, a), change(k, b)), (a + 1) * (b + 1) - 1,
                           [&](int word) { return deviation(i, word) | deviation(k, word); });
    decorrelate(in, out, degree_);
  }

  void extended_forward(const Lists& in, Lists& out) {
    start_syndromes(in, 0);
    for (int i = 0; i < degree_; i++) extend(in, i);
    decorrelate(in, out, degree_);
  }

  void hybrid(const Lists& in, Lists& out) {
    const int last = degree_ - 1, in_node = presort_ ? std::max(degree_ - kOutsideSyndromeNode, 0) : 0;
    const Entries best = start_syndromes(in, in_node);
    for (int i = in_node - 1; i >= std::max(in_node - 2, 0); i--)
      if (in[i].size() > 1) partial_.offer(best ^ in[i][0] ^ in[i][1], 1, [&](int word) { return deviation(i, word); });
    for (int i = in_node; i < last - 1; i++) extend(in, i);
    extended(in, last, bubbles_);
    without_redundancy(bubbles_, out[last - 1]);
    extend(in, last - 1);
    without_redundancy(partial_, out[last]);
    extend(in, last);
    decorrelate(in, out, last - 1);
  }

  // The one syndrome without a deviation, over the first inputs.
  Entries start_syndromes(const Lists& in, int inputs) {
    Entries best{};
    for (int i = 0; i < inputs; i++) best ^= in[i][0];
    partial_.reset(syndromes_, (degree_ + 15) / 16);
    partial_.offer(best, 0);
    return best;
  }

  static RIG_INLINE Entries deviation(int input, int word) { return each(input / 16 == word ? 1 << input % 16 : 0); }

  // The partial syndromes with one more input.
  __attribute__((noinline)) void extended(const Lists& in, int input, List& to) const {
    to.reset(syndromes_, partial_.words());
    for_each_bubble(partial_.size(), in[input].size(), syndromes_, syndromes_, [&](int a, int b, int earliest) {
      to.offer(joined(partial_[a], in[input][b]), earliest,
               [&](int word) { return partial_.deviations(word, a) | (b ? deviation(input, word) : Entries{}); });
    });
  }

  void extend(const Lists& in, int input) {
    extended(in, input, bubbles_);
    std::swap(partial_, bubbles_);
  }

  void decorrelate(const Lists& in, Lists& out, int outputs) {
    for (int i = 0; i < outputs; i++) {
      const Entries own = deviation(i, i / 16), best = in[i][0];
      const auto entry_at = [&](int place) {
        return (partial_.deviations(i / 16, place) & own) != 0 ? each(kEmpty << 8) : partial_[place] ^ best;
      };
      eliminate_(partial_.size(), entry_at, nm_, out[i]);
    }
  }

  __attribute__((noinline)) void without_redundancy(const List& list, List& to) {
    eliminate_(list.size(), [&](int place) { return list[place]; }, nm_, to);
  }

  // The most reliable input goes first, and each keeps the entries that its place allows.
  void presort() {
    places_.assign(degree_, Entries{});
    for (int i = 0; i < degree_; i++)
      for (int k = i + 1; k < degree_; k++) {
        const Entries overtakes = cost_of(inputs_[k][1]) > cost_of(inputs_[i][1]);
        places_[i] -= overtakes;
        places_[k] += overtakes + 1;
      }
    for (int place = 0; place < degree_; place++) {
      const int share = std::min(degree_, 12) * (degree_ - place);
      const int length = std::min(nm_, (6 * std::max(nm_, 16) + share - 1) / share);
      Entries* const entries = sorted_inputs_[place].fill(length, Entries{});
      for (int i = 0; i < degree_; i++)
        for (int j = 0; j < length; j++) entries[j] = places_[i] == each(place) ? inputs_[i][j] : entries[j];
    }
  }

  void unsort() {
    for (int i = 0; i < degree_; i++) {
      Entries* const entries = outputs_[i].fill(nm_, each(kEmpty << 8));
      for (int place = 0; place < degree_; place++) {
        const List& list = sorted_outputs_[place];
        for (int j = 0; j < list.size(); j++) entries[j] = places_[i] == each(place) ? list[j] : entries[j];
      }
    }
  }

  Entries may_skip() const {
    Entries parity{}, weakest = each(kSaturated);
    for (int i = 0; i < degree_; i++) parity ^= inputs_[i][0], weakest = lesser(weakest, cost_of(inputs_[i][1]));
    return (parity == 0) & (weakest >= each(least_to_skip_));
  }

  // Lanes run in step, so a skipped node is worked out like the others, and its answer is replaced.
  void bypass(Entries lanes, const List& input, List& output) {
    bubbles_.reset(nm_);
    for (int j = 0; j < nm_; j++) bubbles_.append(lanes ? input[j] : j < output.size() ? output[j] : each(kEmpty << 8));
    std::swap(output, bubbles_);
  }

  const int q_;
  const Kind kind_;
  const int nm_, syndromes_, offset_;
  const bool presort_;
  const int least_to_skip_;
  int degree_ = 0;
  Lists inputs_, outputs_, sorted_inputs_, sorted_outputs_, forward_;
  List bubbles_, partial_;
  std::vector<Entries> places_;  // of each input, after presorting
  Eliminator eliminate_;
};

}  // namespace rig::nb
