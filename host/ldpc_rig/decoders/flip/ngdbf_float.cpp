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
        samples_(n()), thresholds_(n()), inversions_(n() + 7) {}

  void seed(int lane, uint64_t seed) { noise_.seed(lane, seed); }

  template <class SamplesOf>
  void admit(Mask lanes, SamplesOf samples_of) {
    start(lanes);
    for (uint32_t column = 0; column < n(); column++) {
      const V sample = greater(lesser(samples_of(column), L::all(ymax_)), L::all(-ymax_));
      samples_[column] = lanes ? sample : samples_[column];
      thresholds_[column] = lanes ? L::all(theta_) : thresholds_[column];
      bits_[column] = lanes ? sample < 0 : bits_[column];
    }
    one_at_a_time_ = mode_ == kSingle ? ~Mask{} : one_at_a_time_ & ~lanes;
    last_objective_ = lanes ? L::all(-INFINITY) : last_objective_;
  }

  void iterate() {
    iterate_with([&] { mode_ == kMulti && deviation_ != 0 ? flip_by_bounds() : flip_by_inversions(); });
  }

 private:
  enum Mode { kMulti, kSingle, kSwitching };

  static float next_float(const uint32_t*& words) {
    float number;
    std::memcpy(&number, words++, sizeof number);
    return number;
  }

  // Calls visit(offset, xy, inversion) for each column, with its inversion before noise.
  template <class Visit>
  RIG_INLINE void for_each_column(Visit visit) {
    const Mask *const checks = checks_.data(), *const bits = bits_.data();
    const V* const samples = samples_.data();
    const float weight = weight_;
    columns_.for_each([=](auto degree, const uint32_t* column) RIG_INLINED {
      Mask minus_unsatisfied{};
      for (int k = 1; k <= degree; k++) minus_unsatisfied += at(checks, column[k]);
      const V check_sum = 2 * __builtin_convertvector(minus_unsatisfied, V) + float(degree);
      const V xy = L::negated_if(at(samples, column[0]), at(bits, column[0]));
      visit(column[0], xy, xy + weight * check_sum);
    });
  }

  static RIG_INLINE void flip(Mask flips, Mask& bit, V& threshold, float decay) {
    bit ^= flips;
    // It stays below -1e-30, as arithmetic on denormal numbers is very slow. A lower float there has higher bits.
    threshold = flips ? threshold : V(greater(Words(threshold * decay), Words(L::all(-1e-30f))));
  }

  // A flip depends only on which side of its threshold the inversion is, and bounds on the noise nearly always say.
  __attribute__((noinline)) void flip_by_bounds() {
    V *const bounds = inversions_.data(), *const thresholds = thresholds_.data();
    Mask* const bits = bits_.data();
    const float decay = decay_;
    noise_.draw_bounds(load_words(ages_), n(), bounds);
    for_each_column([=](uint32_t offset, V, V inversion) RIG_INLINED {
      const V threshold = at(thresholds, offset), bound = at(bounds, offset);
      Mask flips = Noise::most(bound) + inversion < threshold;
      const Mask may_flip = Noise::least(bound) + inversion < threshold;
      if (__builtin_expect(L::signs(flips ^ may_flip), false))
        flips = noise_.of_column(load_words(ages_), offset / sizeof(V)) + inversion < threshold;
      flip(flips, at(bits, offset), at(thresholds, offset), decay);
    });
  }

  __attribute__((noinline)) void flip_by_inversions() {
    V* const inversions = inversions_.data();
    if (deviation_ == 0) std::fill_n(inversions, n(), V{});
    else noise_.draw(load_words(ages_), n(), inversions);
    V correlation{};
    for_each_column([&](uint32_t offset, V xy, V inversion) RIG_INLINED { at(inversions, offset) += inversion, correlation += xy; });
    if (mode_ == kSwitching) {
      Mask unsatisfied{};
      for (const Mask& check : checks_) unsatisfied -= check;
      const V objective = correlation - 2 * weight_ * __builtin_convertvector(unsatisfied, V);
      one_at_a_time_ |= objective < last_objective_;
      last_objective_ = objective;
    }
    const Mask lowest = L::signs(one_at_a_time_) ? lowest_column() : Mask{};
    for (uint32_t column = 0; column < n(); column++) {
      const Mask flips = one_at_a_time_ ? lowest == int32_t(column) : inversions[column] < thresholds_[column];
      flip(flips, bits_[column], thresholds_[column], decay_);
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
  std::vector<V> samples_, thresholds_, inversions_;
  Mask one_at_a_time_{};
  V last_objective_{};
};

}  // namespace rig::flip

RIG_LANE_KERNEL(rig::flip::FloatNgdbf, float)
