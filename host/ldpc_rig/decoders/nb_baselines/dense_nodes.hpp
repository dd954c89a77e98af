// Check nodes that keep all q costs of a message.
//
// Like those of EMS, each replaces the q costs of each of its edges by its answer, and returns the lanes in which
// it skipped the work. The least of the costs that come in is 0, and none is past kLargest.
#pragma once

#include "configuration.hpp"
#include "float_math.hpp"

namespace rig::nb {

// Replaces each of `degree` vectors of q values by the combination of all the others. `combine(a, b, to)` may
// not write over what it reads.
template <class V>
class OfTheOthers {
 public:
  template <class Combine>
  void operator()(V* edges, uint32_t degree, uint32_t q, Combine combine) {
    if (space_.size() < size_t{degree + 1} * q) space_.resize(size_t{degree + 1} * q);
    const auto edge = [&](uint32_t k) { return edges + k * q; };
    const auto up_to = [&](uint32_t k) { return &space_[k * q]; };
    V *after = up_to(degree - 1), *next_after = up_to(degree);
    std::copy_n(edge(0), q, up_to(0));
    for (uint32_t k = 1; k < degree - 1; k++) combine(up_to(k - 1), edge(k), up_to(k));
    std::copy_n(edge(degree - 1), q, after);
    std::copy_n(up_to(degree - 2), q, edge(degree - 1));
    for (uint32_t k = degree - 2; k > 0; k--) {
      combine(after, edge(k), next_after);
      combine(up_to(k - 1), after, edge(k));
      std::swap(after, next_after);
    }
    std::copy_n(after, q, edge(0));
  }

 private:
  std::vector<V> space_;
};

// Min-sum, or min-max.
class MinimumNodes {
 public:
  using T = int16_t;
  static constexpr T kLargest = 255;

 private:
  using L = Lanes<T>;
  using V = L::Vector;
  typedef uint16_t Unsigned __attribute__((vector_size(kVectorBytes)));

 public:
  MinimumNodes(uint32_t q, Configuration& words) : q_(q), by_maximum_(words.next()), scale_(words.next()) {}

  uint64_t operator()(V* costs, uint32_t degree) {
    if (degree == 1) std::fill_n(costs + 1, q_ - 1, L::all(kLargest)), costs[0] = V{};
    else if (by_maximum_) with_join(costs, degree, [](V a, V b) { return greater(a, b); });
    else with_join(costs, degree, [](V a, V b) { return a + b; });
    for (uint32_t i = 0; i < degree * q_; i++) costs[i] = V((Unsigned(costs[i]) * scale_ + 128) >> 8);
    return 0;
  }

 private:
  template <class Join>
  void with_join(V* costs, uint32_t degree, Join join) {
    of_the_others_(costs, degree, q_, [&](const V* a, const V* b, V* to) {
      if (q_ == 2) convolve<2>(a, b, to, join);
      else convolve<4>(a, b, to, join);
    });
  }

  // to[x] is the least join of a[y] and b[x ^ y]. Aligned blocks map to aligned blocks, and fit the registers.
  template <int Block, class Join>
  __attribute__((noinline)) void convolve(const V* a, const V* b, V* to, Join join) const {
    for (uint32_t x = 0, q = q_; x < q; x += Block) {
      V least[Block];
      for (V& cost : least) cost = L::all(kLargest);
      for (uint32_t y = 0; y < q; y += Block) {
        const V *const from_a = a + y, *const from_b = b + (x ^ y);
        for (int j = 0; j < Block; j++)
          for (int i = 0; i < Block; i++) least[i] = lesser(least[i], join(from_a[j], from_b[i ^ j]));
      }
      for (int i = 0; i < Block; i++) to[x + i] = least[i];
    }
  }

  const uint32_t q_;
  const bool by_maximum_;
  const uint16_t scale_;  // in 256ths
  OfTheOthers<V> of_the_others_;
};

// Sum-product: a convolution of probabilities is a product of their Walsh-Hadamard transforms.
class SumProductNodes {
 public:
  using T = float;
  static constexpr T kLargest = 40;

 private:
  using L = Lanes<T>;
  using V = L::Vector;
  static constexpr T kLeastProbability = 0x1p-22f;

 public:
  SumProductNodes(uint32_t q, Configuration&) : q_(q) {}

  uint64_t operator()(V* costs, uint32_t degree) {
    const uint32_t q = q_;
    V* const end = costs + degree * q;
    for (V* edge = costs; edge != end; edge += q) {
      for (uint32_t x = 0; x < q; x++) edge[x] = exp_minus(edge[x]);
      transform(edge);
      const V normaliser = 1 / edge[0];
      for (uint32_t x = 0; x < q; x++) edge[x] *= normaliser;
    }
    const auto multiply = [q](const V* a, const V* b, V* to) {
      // What is this small changes no answer, and would go on into denormal numbers, which are slow.
      for (uint32_t x = 0; x < q; x++) to[x] = L::size(a[x] * b[x]) < 0x1p-40f ? V{} : a[x] * b[x];
    };
    if (degree == 1) std::fill_n(costs, q, L::all(1));
    else of_the_others_(costs, degree, q, multiply);
    for (V* edge = costs; edge != end; edge += q) {
      transform(edge);
      for (uint32_t x = 0; x < q; x++) edge[x] = -logarithm(greater(edge[x] * (1.0f / q), L::all(kLeastProbability)));
    }
    return 0;
  }

 private:
  void transform(V* values) const {
    for (uint32_t half = 1, q = q_; half < q; half *= 2)
      for (V* low = values; low != values + q; low += 2 * half)
        for (uint32_t x = 0; x < half; x++) {
          const V a = low[x], b = low[half + x];
          low[x] = a + b, low[half + x] = a - b;
        }
  }

  const uint32_t q_;
  OfTheOthers<V> of_the_others_;
};

}  // namespace rig::nb
