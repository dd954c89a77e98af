// Check nodes for a vector of frames.
//
// A Check<Degree> takes each edge's incoming message. `answer(check)` then gives the new message of each edge from its
// number and its incoming message.
#pragma once

#include "float_math.hpp"

namespace rig::qc {

struct Numbers {
  float scale, offset, largest_message;
};

// Min-sum. In fixed point, scale and offset are a table over the magnitudes.
template <class T, int Magnitudes>
class MinSumNodes {
  using L = Lanes<T>;
  using V = typename L::Vector;
  using Mask = typename L::Mask;
  using Rank = typename L::Rank;

 public:
  MinSumNodes(const Numbers& numbers, const uint32_t*& words) : numbers_(numbers) {
    for (int i = 0; i < Magnitudes; i++) table_[i] = *words++;
  }

  template <int Degree>
  struct Check {
    Rank smallest, second;
    Mask parity;

    RIG_INLINE void take(int, V value) {
      const Rank size = L::rank(value);
      parity ^= Mask(value);
      second = lesser(second, greater(smallest, size));
      smallest = lesser(smallest, size);
      compute_here(smallest), compute_here(second), compute_here(parity);
    }
  };

  template <int Degree>
  RIG_INLINE void start(Check<Degree>& check) const {
    check.smallest = check.second = Rank(L::all(numbers_.largest_message));
    check.parity = Mask{};
  }

  template <int Degree>
  RIG_INLINE auto answer(const Check<Degree>& check) const {
    const V from_smallest = L::negated_if(corrected(V(check.smallest)), check.parity);
    const V from_second = L::negated_if(corrected(V(check.second)), check.parity);
    return [=, smallest = check.smallest](int, V value) RIG_INLINED {
      // Where two sizes tie for the smallest, the second is the same.
      return L::negated_if(L::rank(value) == smallest ? from_second : from_smallest, Mask(value));
    };
  }

 private:
  RIG_INLINE V corrected(V size) const {
    if constexpr (L::kFloat) return V(greater(Mask(size * numbers_.scale - numbers_.offset), Mask{}));
    else return L::template look_up<Magnitudes>(table_, size);
  }

  const Numbers numbers_;
  alignas(64) uint8_t table_[128] = {};
};

// For a Node that turns the sizes of all its incoming messages into those of its new ones.
template <class T, class Node>
struct BySizes {
  using L = Lanes<T>;
  using V = typename L::Vector;
  using Mask = typename L::Mask;

  template <int Degree>
  struct Check {
    V sizes[Degree], new_sizes[Degree];
    Mask parity;

    RIG_INLINE void take(int k, V value) { sizes[k] = L::size(value), parity ^= Mask(value); }
  };

  template <int Degree>
  RIG_INLINE void start(Check<Degree>& check) const { check.parity = Mask{}; }

  template <int Degree>
  RIG_INLINE auto answer(Check<Degree>& check) const {
    static_cast<const Node&>(*this)(check.sizes, check.new_sizes);
    return [&check, parity = check.parity](int k, V value) RIG_INLINED {
      return L::negated_if(check.new_sizes[k], parity ^ Mask(value));
    };
  }
};

// Sum-product in fixed point: phi, the sum over the other edges, and phi again. arithmetic.py makes the tables.
template <class T, int Magnitudes>
class SumProductNodes : public BySizes<T, SumProductNodes<T, Magnitudes>> {
  using L = Lanes<T>;
  using V = typename L::Vector;
  static constexpr int kIndices = 96, kLargestPhi = (1 << 14) - 1;

 public:
  SumProductNodes(const Numbers& numbers, const uint32_t*& words) : largest_(numbers.largest_message) {
    for (int i = 0; i < kIndices; i++) inverse_[i] = *words++;
    for (int i = 0; i < Magnitudes; i++, words++) phi_low_[i] = *words, phi_high_[i] = *words >> 8;
  }

  template <int Degree>
  RIG_INLINE void operator()(V (&sizes)[Degree], V (&new_sizes)[Degree]) const {
    const auto add = [](V a, V b) { return lesser(a + b, L::all(kLargestPhi)); };
    V before[Degree], sum{};
    for (int k = 0; k < Degree; k++) {
      const V size = lesser(sizes[k], L::all(largest_));
      sizes[k] = L::template look_up<Magnitudes>(phi_high_, size) << 8 | L::template look_up<Magnitudes>(phi_low_, size);
      before[k] = sum;
      sum = add(sum, sizes[k]);
    }
    V after{};
    for (int k = Degree - 1; k >= 0; k--) {
      const V others = add(before[k], after);
      after = add(after, sizes[k]);
      new_sizes[k] = L::template look_up<kIndices>(inverse_, index_of(others));
    }
  }

 private:
  // Shifts the sum down to four bits, and adds eight for each place.
  static RIG_INLINE V index_of(V sum) {
    V places{};
    for (int step : {8, 4, 2, 1}) {
      const auto over = sum >= L::all(8 << step);
      sum = over ? sum >> step : sum;
      places = over ? places + T(8 * step) : places;
    }
    return places + sum;
  }

  const T largest_;
  alignas(64) uint8_t inverse_[128] = {}, phi_low_[128] = {}, phi_high_[128] = {};
};

// Sum-product in floating point, on t = e^-size. Two edges combine as (t1 + t2) / (1 + t1 t2), which loses no
// precision at large sizes, where a product of tanhs would round to 1.
template <int Magnitudes>
class SumProductNodes<float, Magnitudes> : public BySizes<float, SumProductNodes<float, Magnitudes>> {
  using L = Lanes<float>;
  using V = L::Vector;

 public:
  SumProductNodes(const Numbers& numbers, const uint32_t*&) : largest_(numbers.largest_message) {}

  template <int Degree>
  RIG_INLINE void operator()(V (&sizes)[Degree], V (&new_sizes)[Degree]) const {
    const auto combine = [](V a, V b) { return (a + b) / (1 + a * b); };
    V before[Degree], so_far{};
    for (int k = 0; k < Degree; k++) {
      sizes[k] = exp_minus(lesser(sizes[k], L::all(largest_)));
      before[k] = so_far;
      so_far = combine(so_far, sizes[k]);
    }
    V after{};
    for (int k = Degree - 1; k >= 0; k--) {
      const V others = combine(before[k], after);
      after = combine(after, sizes[k]);
      new_sizes[k] = greater(lesser(-logarithm(others), L::all(largest_)), V{});
    }
  }

 private:
  const float largest_;
};

}  // namespace rig::qc
