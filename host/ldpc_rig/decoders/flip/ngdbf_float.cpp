// NGDBF in floating point, one frame a lane.
#include <cmath>

#include "ngdbf_noise.hpp"
#include "ngdbf_word.hpp"

namespace rig::flip {

class FloatNgdbf : public SmoothedWord<float> {
 public:
  explicit FloatNgdbf(const uint32_t* words)
      : SmoothedWord(words), mode_(Mode(*words++)), ymax_(next_float(words)), theta_(next_float(words)),
        decay_(next_float(words)), weight_(next_float(words)), deviation_(next_float(words)), noise_(deviation_, words),
        agreements_(n()), thresholds_(n()), inversions_(n() + 7), flips_(n()) {}

  void seed(int lane, uint64_t seed) { noise_.seed(lane, seed); }

  template <class SamplesOf>
  void admit(Mask lanes, SamplesOf samples_of) {
    start(lanes);
    for (uint32_t column = 0; column < n(); column++) {
      const V sample = greater(lesser(samples_of(column), L::all(ymax_)), L::all(-ymax_));
      agreements_[column] = lanes ? L::size(sample) : agreements_[column];
      thresholds_[column] = lanes ? L::all(theta_) : thresholds_[column];
      bits_[column] = lanes ? sample < 0 : bits_[column];
    }
    one_at_a_time_ = mode_ == kSingle ? ~Mask{} : one_at_a_time_ & ~lanes;
    last_objective_ = lanes ? L::all(-INFINITY) : last_objective_;
  }

  void iterate() {
    iterate_with([&] { mode_ == kMulti && deviation_ != 0 ? flip_the_few() : flip_by_inversions(); });
  }

 private:
  enum Mode { kMulti, kSingle, kSwitching };

  // A column, and the lanes in which it flips.
  struct Flip {
    Mask lanes;
    const uint32_t* column;
    int degree;
  };

  static float next_float(const uint32_t*& words) {
    float number;
    std::memcpy(&number, words++, sizeof number);
    return number;
  }

  // Calls visit(degree, column, xy, inversion) with each column's offsets, and its inversion before noise.
  template <class Visit>
  RIG_INLINE void for_each_column(Visit visit) {
    const Mask* const checks = checks_.data();
    const V* const agreements = agreements_.data();
    const float weight = weight_;
    columns_.for_each([=](auto degree, const uint32_t* column) RIG_INLINED {
      Mask minus_unsatisfied{};
      for (int k = 1; k <= degree; k++) minus_unsatisfied += at(checks, column[k]);
      const V check_sum = 2 * __builtin_convertvector(minus_unsatisfied, V) + float(degree);
      const V xy = at(agreements, column[0]);
      visit(degree, column, xy, xy + weight * check_sum);
    });
  }

  RIG_INLINE void flip_column(uint32_t column, Mask lanes) {
    bits_[column] ^= lanes;
    agreements_[column] = L::negated_if(agreements_[column], lanes);
  }

  // It stays below -1e-30, as arithmetic on denormal numbers is very slow. A lower float there has higher bits.
  static RIG_INLINE V decayed(V threshold, float decay) { return V(greater(Words(threshold * decay), Words(L::all(-1e-30f)))); }

  // Few bits flip. A bound under the noise rules out nearly all the others, and one above it settles nearly all the
  // rest, so the noise itself is seldom drawn.
  __attribute__((noinline)) void flip_the_few() {
    V *const bounds = inversions_.data(), *const thresholds = thresholds_.data();
    Mask* const checks = checks_.data();
    const float decay = decay_;
    noise_.draw_bounds(load_words(ages_), n(), bounds);
    Flip* end = flips_.data();
    for_each_column([=, &end](int degree, const uint32_t* column, V, V inversion) RIG_INLINED {
      const uint32_t own = column[0];
      const V threshold = at(thresholds, own), bound = at(bounds, own);
      V next = decayed(threshold, decay);
      Mask lanes = Noise::least(bound) + inversion < threshold;
      if (__builtin_expect(L::signs(lanes), false)) {
        if (L::signs(lanes ^ (Noise::most(bound) + inversion < threshold)))
          lanes = noise_.of_column(load_words(ages_), own / sizeof(V)) + inversion < threshold;
        next = lanes ? threshold : next;
        *end++ = {lanes, column, degree};
      }
      at(thresholds, own) = next;
    });
    for (const Flip* flip = flips_.data(); flip != end; flip++) {
      const auto [lanes, column, degree] = *flip;
      flip_column(column[0] / sizeof(V), lanes);
      for (int k = 1; k <= degree; k++) at(checks, column[k]) ^= lanes;
    }
    take_checks_as_they_are();
  }

  __attribute__((noinline)) void flip_by_inversions() {
    V* const inversions = inversions_.data();
    if (deviation_ == 0) std::fill_n(inversions, n(), V{});
    else noise_.draw(load_words(ages_), n(), inversions);
    V correlation{};
    for_each_column([&](int, const uint32_t* column, V xy, V inversion) RIG_INLINED {
      at(inversions, column[0]) += inversion;
      correlation += xy;
    });
    if (mode_ == kSwitching) {
      Mask unsatisfied{};
      for (const Mask& check : checks_) unsatisfied -= check;
      const V objective = correlation - 2 * weight_ * __builtin_convertvector(unsatisfied, V);
      one_at_a_time_ |= objective < last_objective_;
      last_objective_ = objective;
    }
    const Mask lowest = L::signs(one_at_a_time_) ? lowest_column() : Mask{};
    for (uint32_t column = 0; column < n(); column++) {
      V& threshold = thresholds_[column];
      const Mask flips = one_at_a_time_ ? lowest == int32_t(column) : inversions[column] < threshold;
      flip_column(column, flips);
      threshold = flips ? threshold : decayed(threshold, decay_);
    }
  }

  Mask lowest_column() const {
    V least = inversions_[0];
    Mask found{};
    for (uint32_t column = 1; column < n(); column++) {
      found = inversions_[column] < least ? Mask{} + int32_t(column) : found;
      least = lesser(least, inversions_[column]);
    }
    return found;
  }

  const Mode mode_;
  const float ymax_, theta_, decay_, weight_, deviation_;
  Noise noise_;
  std::vector<V> agreements_;  // xy: each sample, negated where its bit is 1
  std::vector<V> thresholds_, inversions_;
  std::vector<Flip> flips_;
  Mask one_at_a_time_{};
  V last_objective_{};
};

}  // namespace rig::flip

RIG_LANE_KERNEL(rig::flip::FloatNgdbf, float)
