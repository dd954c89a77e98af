// Values that are drawn in floating point: frames/symbols.py, step for step, and Laplace of frames/noise.py.
//
// It is a library of its own, since it must be compiled without fused multiplications to round as NumPy does.
#include <vector>

#include "interface.hpp"
#include "lanes.hpp"

namespace rig {
namespace {

using L = Lanes<float>;
using V = L::Vector;
using Ints = L::Mask;

// symbols.py mirrors this.
struct SymbolTables {
  uint32_t bits, symbols, fades, is_exact, takes_samples;
  float gain, unit, largest;
  float points[2][16];  // by axis and label
  const int32_t* columns;  // n for padding
};

RIG_INLINE V to_floats(Ints numbers) { return __builtin_convertvector(numbers, V); }

RIG_INLINE V square_root(V x) {
#if defined(RIG_AVX512)
  return V(_mm512_sqrt_ps(__m512(x)));
#elif defined(__AVX2__)
  return V(_mm256_sqrt_ps(__m256(x)));
#else
  for (int i = 0; i < kWords; i++) x[i] = __builtin_sqrtf(x[i]);
  return x;
#endif
}

RIG_INLINE V twice_atanh(V x) {
  const V square = x * x;
  return x * (2.0f + square * (float(2.0 / 3) + square * (float(2.0 / 5) + square * float(2.0 / 7))));
}

// e^-x, for x up to 1.
RIG_INLINE V small_exp_minus(V x) { return 1.0f - x * (1.0f - x * (0.5f - x * (float(1.0 / 6) - x * float(1.0 / 24)))); }

// -ln(x / 2^power)
RIG_INLINE V negative_log(V x, int power) {
  const Ints exponent = (Ints(x) - 0x3F3504F3) >> 23;
  const V near_1 = V(Ints(x) - (exponent << 23));
  return to_floats(power - exponent) * float(0.6931471805599453) - twice_atanh((near_1 - 1.0f) / (near_1 + 1.0f));
}

RIG_INLINE V exponential(Words draws) { return negative_log(to_floats(Ints(draws >> 1)) + 0.5f, 31); }

RIG_INLINE void normal_pair(Words radius, Words angle, V (&pair)[2]) {
  V size = square_root(2.0f * exponential(radius));
  const V x = (to_floats(Ints(angle & 0x7FFFFF)) - (0x3FFFFF + 0.5f)) * (float(1.5707963267948966) / 0x800000);
  const V square = x * x;
  const V sine = x * (1.0f - square * (float(1.0 / 6) - square * (float(1.0 / 120) - square * float(1.0 / 5040))));
  const V cosine =
      1.0f - square * (0.5f - square * (float(1.0 / 24) - square * (float(1.0 / 720) - square * float(1.0 / 40320))));
  size = V(Words(size) ^ (angle & 0x80000000));
  const Ints is_swapped = Ints(angle << 1) < 0;
  pair[0] = size * (is_swapped ? sine : cosine), pair[1] = size * (is_swapped ? cosine : sine);
}

// Runs each stage for every index before the next stage. A stage waits for the one before, and the processor looks
// too short a way ahead to find other work for that time by itself.
template <int Count, class... Stages>
RIG_INLINE void in_step(Stages... stages) {
  (unrolled<Count>(stages), ...);
}

// Replaces each total by ln(e^total + e^metric), or unless Exact, by the greater of the two.
template <bool Exact, int Count>
RIG_INLINE void combine(V (&totals)[Count], const V (&metrics)[Count]) {
  V x[Count];
  const auto set = [&](int i, V value) RIG_INLINED { x[i] = value, compute_here(x[i]); };
  const auto square = [&](int i) RIG_INLINED { set(i, x[i] * x[i]); };
  if constexpr (!Exact) unrolled<Count>([&](int i) RIG_INLINED { totals[i] = greater(totals[i], metrics[i]); });
  else
    in_step<Count>(
        [&](int i) RIG_INLINED {
          set(i, lesser(L::size(totals[i] - metrics[i]), L::all(16)) * (1.0f / 16));
          totals[i] = greater(totals[i], metrics[i]);
        },
        [&](int i) RIG_INLINED { set(i, small_exp_minus(x[i])); },
        square, square, square, square,  // This undoes the division by 16.
        [&](int i) RIG_INLINED { set(i, x[i] / (2.0f + x[i])); },
        [&](int i) RIG_INLINED { totals[i] += twice_atanh(x[i]); });
}

// Adds the LLRs of a symbol to their columns. Each of its Parts has Bits bits, and their bits alternate.
template <int Bits, int Axes, int Parts, bool Exact>
RIG_INLINE void demap(const SymbolTables& tables, Words labels, V gain, const V* noise, const int32_t* columns, V* sums) {
  constexpr int kPoints = 1 << Bits;
  V metrics[Parts][kPoints];
  unrolled<Parts>([&](int part) RIG_INLINED {
    V received[Axes];
    for (int axis = 0; axis < Axes; axis++) {
      const auto* const places = reinterpret_cast<const uint32_t*>(tables.points[axis]);
      received[axis] = gain * V(look_up_words<kPoints>(places, labels >> 8 * part & (kPoints - 1))) + noise[part + axis];
    }
    unrolled<kPoints>([&](int point) RIG_INLINED {
      const V first = received[0] - gain * tables.points[0][point], last = received[Axes - 1] - gain * tables.points[1][point];
      metrics[part][point] = -0.5f * (Axes == 1 ? first * first : first * first + last * last);
    });
  });
  // Total 2b gathers the points in which the symbol's bit b is 0, and the next total those in which it is 1.
  V totals[2 * Parts * Bits], more[2 * Parts * Bits];
  const auto mask_of = [](int bit) { return kPoints >> (bit / Parts + 1); };
  unrolled<kPoints / 2>([&](auto nth) RIG_INLINED {
    unrolled<2 * Parts * Bits>([&](int i) RIG_INLINED {
      const int bit = i / 2, mask = mask_of(bit), point = nth / mask * 2 * mask + i % 2 * mask + nth % mask;
      (nth == 0 ? totals : more)[i] = metrics[bit % Parts][point];
    });
    if constexpr (nth > 0) combine<Exact>(totals, more);
  });
  unrolled<Parts * Bits>([&](int bit) RIG_INLINED {
    const V zero = totals[2 * bit], one = totals[2 * bit + 1];
    sums[columns[bit]] += (labels >> 8 * (bit % Parts) & mask_of(bit)) != 0 ? one - zero : zero - one;
  });
}

template <int Bits, bool Exact>
void add_symbols(const Point& point, const SymbolTables& tables, Words low, Words high, V* sums) {
  constexpr int kAtOnce = 4;
  for (uint32_t first = 0; first < tables.symbols; first += kAtOnce) {
    Words draws[kAtOnce][4];
    V noises[kAtOnce][2];
    for (int i = 0; i < kAtOnce; i++)
      draws[i][0] = low, draws[i][1] = high, draws[i][2] = Words{} + (first + i), draws[i][3] = Words{} + uint32_t{kSymbol};
    threefry(point.key, draws);
    for (int i = 0; i < kAtOnce; i++) normal_pair(draws[i][0], draws[i][1], noises[i]);
    for (uint32_t i = 0; i < kAtOnce && first + i < tables.symbols; i++) {
      const V gain = tables.fades ? tables.gain * square_root(exponential(draws[i][2])) : L::all(tables.gain);
      constexpr int kParts = Bits % 2 ? 1 : 2, kAxes = Bits == 3 ? 2 : 1;
      demap<Bits / kParts, kAxes, kParts, Exact>(tables, draws[i][3], gain, noises[i], tables.columns + (first + i) * Bits, sums);
    }
  }
}

template <bool Exact>
auto adder_for(uint32_t bits) {
  switch (bits) {
    case 1: return add_symbols<1, false>;
    case 2: return add_symbols<2, false>;
    case 3: return add_symbols<3, Exact>;
    case 4: return add_symbols<4, Exact>;
    case 6: return add_symbols<6, Exact>;
    default: return add_symbols<8, Exact>;
  }
}

// It leaves the sums at 0 again.
template <class T>
void quantise(const Point& point, const SymbolTables& tables, V* sums, T* values, uint32_t stride) {
  const float unit = tables.unit, largest = tables.largest, half = tables.takes_samples ? 0 : 0.5f;
  const int32_t odd = tables.takes_samples;
  const bool is_hard = point.value_bits == 1;
  for (uint32_t column = 0, n = point.n; column < n; column++, values += stride) {
    const Ints is_negative = sums[column] < 0;
    const V size = lesser(L::size(sums[column]) * unit, L::all(largest));
    sums[column] = V{};
    if constexpr (Lanes<T>::kFloat) {
      const V value = L::with_sign(size, is_negative);
      std::memcpy(values, &value, sizeof value);
    } else {
      const Ints steps = __builtin_convertvector(size + half, Ints) | odd;
      Lanes<T>::store_narrowed(values, Words(is_hard ? is_negative : (steps ^ is_negative) - is_negative));
    }
  }
}

}  // namespace

KERNEL_EXPORT void draw_symbols(const Point* point, uint64_t first_index, void* values, uint32_t size, uint32_t stride) {
  const auto& tables = *static_cast<const SymbolTables*>(point->drawn_from);
  thread_local std::vector<V> sums;
  sums.resize(point->n + 1);
  Words low, high;
  split_indices(first_index, low, high);
  (tables.is_exact ? adder_for<true> : adder_for<false>)(tables.bits)(*point, tables, low, high, sums.data());
  sums.back() = V{};
  if (size == 1) quantise(*point, tables, sums.data(), static_cast<int8_t*>(values), stride);
  else if (size == 2) quantise(*point, tables, sums.data(), static_cast<int16_t*>(values), stride);
  else quantise(*point, tables, sums.data(), static_cast<float*>(values), stride);
}

KERNEL_EXPORT void draw_laplace(const Point* point, uint64_t first_index, void* values, uint32_t, uint32_t stride) {
  const float* const fields = static_cast<const float*>(point->drawn_from);
  const V log_negative = negative_log(L::all(fields[0]), 0), log_positive = negative_log(L::all(1 - fields[0]), 0);
  const auto with_half = [](Words draws) { return 2.0f * to_floats(Ints(draws >> 1)) + to_floats(Ints(draws & 1)) + 0.5f; };
  Words low, high;
  split_indices(first_index, low, high);
  for (uint32_t first = 0; first < point->n; first += 4) {
    Words draws[1][4] = {{low, high, Words{} + first / 4, Words{} + uint32_t{kNoise}}};
    threefry(point->key, draws);
    for (uint32_t i = 0; i < 4; i++) {
      const Ints is_negative = with_half(draws[0][i]) < fields[0] * 0x1p32f;
      const V log = negative_log(with_half(is_negative ? draws[0][i] : ~draws[0][i]), 32);
      const V size = greater(is_negative ? fields[1] * (log - log_negative) : fields[2] * (log - log_positive), V{});
      const V value = L::with_sign(lesser(size, L::all(point->largest)), is_negative);
      std::memcpy(static_cast<float*>(values) + size_t{first + i} * stride, &value, sizeof value);
    }
  }
}

}  // namespace rig
