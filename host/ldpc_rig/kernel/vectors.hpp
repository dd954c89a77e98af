// The widest vectors that the target has, through the compiler's vector extensions.
#pragma once

#include <cstdint>
#include <cstring>
#include <utility>

#if defined(__AVX2__)
#include <immintrin.h>
#endif

#if defined(__AVX512BW__)
#define RIG_AVX512
#endif

#define RIG_INLINED __attribute__((always_inline))
#define RIG_INLINE inline RIG_INLINED

namespace rig {

#if defined(RIG_AVX512)
constexpr int kVectorBytes = 64;
#elif defined(__AVX2__)
constexpr int kVectorBytes = 32;
#else
constexpr int kVectorBytes = 16;
#endif

// 32-bit words side by side.
typedef uint32_t Words __attribute__((vector_size(kVectorBytes)));
constexpr int kWords = kVectorBytes / 4;

// One bit for each of kLanes frames.
typedef uint64_t Plane __attribute__((vector_size(kVectorBytes)));
constexpr int kLanes = kVectorBytes * 8;
constexpr int kPlaneWords = kVectorBytes / 8;

template <class Visit, int... Indices>
RIG_INLINE void visit_each(std::integer_sequence<int, Indices...>, Visit visit) {
  (visit(std::integral_constant<int, Indices>{}), ...);
}

// A loop from 0 whose index is a constant in each pass, so that the arrays it indexes can stay in registers.
template <int Count, class Visit>
RIG_INLINE void unrolled(Visit visit) {
  visit_each(std::make_integer_sequence<int, Count>{}, visit);
}

// Stops the compiler from putting off the work on a vector, which would have its inputs waiting on the stack.
template <class Vector>
RIG_INLINE void compute_here([[maybe_unused]] Vector& vector) {
#if defined(__SSE2__)
  asm volatile("" : "+v"(vector));
#endif
}

inline Words load_words(const uint32_t* from) {
  Words words;
  std::memcpy(&words, from, sizeof words);
  return words;
}

inline void store_words(uint32_t* to, Words words) { std::memcpy(to, &words, sizeof words); }

inline Words gather(const uint32_t* table, Words positions) {
  Words found;
  for (int i = 0; i < kWords; i++) found[i] = table[positions[i]];
  return found;
}

// The same for a short table, which is read into registers. It must be readable up to a multiple of kWords.
template <int Entries>
RIG_INLINE Words look_up_words(const uint32_t* table, Words positions) {
  if constexpr (Entries == 1) return Words{} + table[0];
#if defined(RIG_AVX512)
  else if constexpr (Entries <= 16)
    return Words(_mm512_permutexvar_epi32(__m512i(positions), __m512i(load_words(table))));
  else if constexpr (Entries == 32)
    return Words(_mm512_permutex2var_epi32(__m512i(load_words(table)), __m512i(positions), __m512i(load_words(table + 16))));
#elif defined(__AVX2__)
  else if constexpr (Entries <= 8)
    return Words(_mm256_permutevar8x32_epi32(__m256i(load_words(table)), __m256i(positions)));
#endif
  else if constexpr (Entries <= 4 * kWords && kWords > 4)
    return (positions & Entries / 2) != 0 ? look_up_words<Entries / 2>(table + Entries / 2, positions)
                                          : look_up_words<Entries / 2>(table, positions);
  else return gather(table, positions);
}

// The element at a byte offset, which saves a shift for each edge of a graph.
template <class T>
RIG_INLINE T& at(T* elements, uint32_t offset) {
  return *reinterpret_cast<T*>(reinterpret_cast<uintptr_t>(elements) + offset);
}

// Bit i says whether word i is below `limit`. Both must be under 2^31.
inline uint32_t below(Words words, uint32_t limit) {
#if defined(RIG_AVX512)
  return _mm512_cmplt_epu32_mask(__m512i(words), _mm512_set1_epi32(limit));
#elif defined(__AVX2__)
  return _mm256_movemask_ps(__m256(words - limit));
#else
  uint32_t selected = 0;
  for (int i = 0; i < kWords; i++) selected |= uint32_t{words[i] < limit} << i;
  return selected;
#endif
}

// Stores the selected words next to each other, and returns how many. It may write a whole vector.
inline uint32_t store_selected(uint32_t* to, Words words, uint32_t selected) {
#if defined(RIG_AVX512)
  store_words(to, Words(_mm512_maskz_compress_epi32(selected, __m512i(words))));
#elif defined(__AVX2__)
  struct Orders {
    uint64_t of[256] = {};
    constexpr Orders() {
      for (int mask = 0; mask < 256; mask++)
        for (int i = 7; i >= 0; i--)
          if (mask >> i & 1) of[mask] = of[mask] << 8 | i;
    }
  };
  static constexpr Orders orders;
  const __m256i order = _mm256_cvtepu8_epi32(_mm_loadl_epi64(reinterpret_cast<const __m128i*>(orders.of + selected)));
  store_words(to, Words(_mm256_permutevar8x32_epi32(__m256i(words), order)));
#else
  for (int i = 0; i < kWords; i++) *to = words[i], to += selected >> i & 1;
#endif
  return __builtin_popcount(selected);
}

// All lanes if `bit` is set, and otherwise none.
inline Plane spread(bool bit) { return Plane{} - uint64_t{bit}; }

inline Plane choose(Plane lanes, Plane chosen, Plane other) { return (lanes & chosen) | (~lanes & other); }

inline bool any(Plane plane) {
#if defined(RIG_AVX512)
  return _mm512_test_epi64_mask(__m512i(plane), __m512i(plane));
#elif defined(__AVX2__)
  return !_mm256_testz_si256(__m256i(plane), __m256i(plane));
#else
  return plane[0] | plane[1];
#endif
}

// `address` is a plane's number times kLanes, plus the lane.
inline void set_bit(Plane* planes, uint32_t address) {
  reinterpret_cast<unsigned char*>(planes)[address / 8] |= 1 << address % 8;
}

inline bool has_lane(const Plane& plane, unsigned lane) { return plane[lane / 64] >> lane % 64 & 1; }

template <class Visit>
inline void for_each_lane(Plane plane, Visit visit) {
  for (int i = 0; i < kPlaneWords; i++)
    for (uint64_t rest = plane[i]; rest; rest &= rest - 1) visit(64 * i + __builtin_ctzll(rest));
}

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "lanes are addressed by byte");

}  // namespace rig
