// Vectors of soft values, one frame a lane: int8_t, int16_t or float.
#pragma once

#include <algorithm>
#include <type_traits>

#include "vectors.hpp"

namespace rig {

typedef int8_t Bytes __attribute__((vector_size(kVectorBytes)));

template <class V>
RIG_INLINE V lesser(V a, V b) { return a < b ? a : b; }

template <class V>
RIG_INLINE V greater(V a, V b) { return a > b ? a : b; }

template <class Visit>
RIG_INLINE void for_each_bit(uint64_t bits, Visit visit) {
  for (; bits; bits &= bits - 1) visit(__builtin_ctzll(bits));
}

// Bit i is the sign of byte i.
inline uint64_t byte_signs(Bytes bytes) {
#if defined(RIG_AVX512)
  return _mm512_movepi8_mask(__m512i(bytes));
#elif defined(__AVX2__)
  return uint32_t(_mm256_movemask_epi8(__m256i(bytes)));
#else
  uint64_t signs = 0;
  for (int i = 0; i < kVectorBytes; i++) signs |= uint64_t{bytes[i] < 0} << i;
  return signs;
#endif
}

// table[position] for each byte. The table must be readable up to the next multiple of 16 entries, or with more
// than 16, of 64.
template <int Entries>
RIG_INLINE Bytes look_up_bytes(const void* table, Bytes positions) {
#if defined(RIG_AVX512) && defined(__AVX512VBMI__)
  const auto* const whole = static_cast<const __m512i*>(table);
  if constexpr (Entries > 64)
    return Bytes(_mm512_permutex2var_epi8(_mm512_loadu_si512(whole), __m512i(positions), _mm512_loadu_si512(whole + 1)));
  else if constexpr (Entries > 16)
    return Bytes(_mm512_permutexvar_epi8(__m512i(positions), _mm512_loadu_si512(whole)));
#endif
  Bytes found{};
#if defined(__AVX2__)
  for (int first = 0; first < Entries; first += 16) {
    const __m128i piece = _mm_loadu_si128(static_cast<const __m128i*>(table) + first / 16);
#if defined(RIG_AVX512)
    const Bytes in_piece = Bytes(_mm512_shuffle_epi8(_mm512_broadcast_i32x4(piece), __m512i(positions)));
#else
    const Bytes in_piece = Bytes(_mm256_shuffle_epi8(_mm256_broadcastsi128_si256(piece), __m256i(positions)));
#endif
    found = first == 0 ? in_piece : positions >= int8_t(first) ? in_piece : found;
  }
#else
  for (int i = 0; i < kVectorBytes; i++) found[i] = static_cast<const int8_t*>(table)[positions[i]];
#endif
  return found;
}

template <class T>
struct Lanes {
  static constexpr bool kFloat = std::is_floating_point_v<T>;
  static constexpr int kCount = kVectorBytes / sizeof(T);
  using Integer = std::conditional_t<kFloat, int32_t, T>;
  typedef T Vector __attribute__((vector_size(kVectorBytes)));
  typedef Integer Mask __attribute__((vector_size(kVectorBytes)));

  static RIG_INLINE Vector all(T value) { return Vector{} + value; }

  // Bit i is the sign of lane i.
  static uint64_t signs(Mask mask) {
    if constexpr (sizeof(T) == 1) return byte_signs(mask);
#if defined(__AVX2__) && !defined(RIG_AVX512)
    if constexpr (kFloat) return _mm256_movemask_ps(__m256(mask));
#endif
    uint64_t signs = 0;
    for (int i = 0; i < kCount; i++) signs |= uint64_t{mask[i] < 0} << i;
    return signs;
  }

  static RIG_INLINE int count_signs(Mask mask) {
    constexpr uint64_t kTopBytes = ~uint64_t{0} / ((1 << sizeof(T)) - 1) << (sizeof(T) - 1);
    return __builtin_popcountll(byte_signs(Bytes(mask)) & kTopBytes);
  }

  template <int Entries>
  static RIG_INLINE Vector look_up(const uint8_t* table, Vector positions) {
    const Vector found = Vector(look_up_bytes<Entries>(table, Bytes(positions)));
    if constexpr (sizeof(T) == 1) return found;
    else return found & 0xFF;
  }

  // Each lane takes the lane of `values` that `sources` names.
  static RIG_INLINE Vector picked(const Vector& values, Mask sources) {
    if constexpr (kFloat) return Vector(look_up_words<kCount>(reinterpret_cast<const uint32_t*>(&values), Words(sources)));
    else if constexpr (sizeof(T) == 2) return Vector(look_up_bytes<kVectorBytes>(&values, Bytes(sources * 0x0202 + 0x0100)));
    else return look_up_bytes<kVectorBytes>(&values, sources);
  }

  // Exact, except that bytes saturate at -128 and 127.
  static RIG_INLINE Vector sum(Vector a, Vector b) {
    if constexpr (sizeof(T) > 1) return a + b;
#if defined(RIG_AVX512)
    else return Vector(_mm512_adds_epi8(__m512i(a), __m512i(b)));
#elif defined(__AVX2__)
    else return Vector(_mm256_adds_epi8(__m256i(a), __m256i(b)));
#else
    else return a + greater(lesser(b, all(127) - greater(a, Vector{})), all(-128) - lesser(a, Vector{}));
#endif
  }

  // The same. `b` is never -128.
  static RIG_INLINE Vector difference(Vector a, Vector b) {
    if constexpr (sizeof(T) > 1) return a - b;
#if defined(RIG_AVX512)
    else return Vector(_mm512_subs_epi8(__m512i(a), __m512i(b)));
#elif defined(__AVX2__)
    else return Vector(_mm256_subs_epi8(__m256i(a), __m256i(b)));
#else
    else return sum(a, -b);
#endif
  }

  // Integers that are in the order of the values' sizes. That of -128 needs an unsigned byte. A float's bits serve as
  // they are, and integers are compared more quickly.
  using RankLane = std::conditional_t<sizeof(T) == 1, uint8_t, Integer>;
  typedef RankLane Rank __attribute__((vector_size(kVectorBytes)));

  static RIG_INLINE Rank rank(Vector value) {
    if constexpr (sizeof(T) > 1) return Rank(size(value));
#if defined(RIG_AVX512)
    else return Rank(_mm512_abs_epi8(__m512i(value)));
#elif defined(__AVX2__)
    else return Rank(_mm256_abs_epi8(__m256i(value)));
#else
    else return lesser(Rank(value), -Rank(value));
#endif
  }

  static RIG_INLINE Vector size(Vector value) {
    if constexpr (kFloat) return Vector(Mask(value) & INT32_MAX);
    else return value < 0 ? -value : value;
  }

  // Only the sign of `sign` counts. A float comes out as +0 and never as -0, so that its sign is its decision.
  static RIG_INLINE Vector with_sign(Vector size, Mask sign) {
#if defined(__AVX2__) && !defined(RIG_AVX512)
    if constexpr (sizeof(T) == 1) return Vector(_mm256_sign_epi8(__m256i(size), __m256i(sign | 1)));
    if constexpr (sizeof(T) == 2) return Vector(_mm256_sign_epi16(__m256i(size), __m256i(sign | 1)));
#endif
    return sign < 0 ? Vector{} - size : size;
  }

  // The same for a value that is only added to others, so that -0 does no harm.
  static RIG_INLINE Vector negated_if(Vector value, Mask sign) {
    if constexpr (kFloat) return Vector(Mask(value) ^ (sign & INT32_MIN));
    else return with_sign(value, sign);
  }

  // Words whose signed values fit a lane. GCC's own conversion takes them out one by one.
  static RIG_INLINE void store_narrowed(T* to, Words words) {
#if defined(RIG_AVX512)
    const __m256i part = sizeof(T) == 1 ? _mm256_castsi128_si256(_mm512_cvtepi32_epi8(__m512i(words)))
                                        : _mm512_cvtepi32_epi16(__m512i(words));
#elif defined(__AVX2__)
    __m128i part = _mm_packs_epi32(_mm256_castsi256_si128(__m256i(words)), _mm256_extracti128_si256(__m256i(words), 1));
    if constexpr (sizeof(T) == 1) part = _mm_packs_epi16(part, part);
#else
    typedef T Part __attribute__((vector_size(kWords * sizeof(T))));
    const Part part = __builtin_convertvector(words, Part);
#endif
    std::memcpy(to, &part, kWords * sizeof(T));
  }

  // An exact sum of many vectors. Integers are widened in place, the even lanes apart from the odd ones.
  struct Total {
    using Wider = std::conditional_t<kFloat, float, std::conditional_t<sizeof(T) == 1, int16_t, int32_t>>;
    using Unsigned = std::conditional_t<sizeof(T) == 1, uint16_t, uint32_t>;
    typedef Wider Wide __attribute__((vector_size(kVectorBytes)));
    typedef Unsigned WideBits __attribute__((vector_size(kVectorBytes)));
    static constexpr int kBits = 8 * sizeof(T);

    Wide halves[kFloat ? 1 : 2] = {};

    RIG_INLINE void add(Vector value) {
      if constexpr (kFloat) {
        halves[0] += value;
      } else {
        halves[0] += Wide(WideBits(value) << kBits) >> kBits;
        halves[1] += Wide(value) >> kBits;
      }
    }

    RIG_INLINE Vector saturated(T largest) const {
      if constexpr (kFloat) {
        return halves[0];
      } else {
        const Wide top = Wide{} + Wider{largest};
        const auto clipped = [&](Wide half) { return WideBits(greater(lesser(half, top), -top)) << kBits; };
        return Vector(clipped(halves[0]) >> kBits | clipped(halves[1]));
      }
    }
  };
};

}  // namespace rig
