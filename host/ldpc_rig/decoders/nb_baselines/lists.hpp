// The sorted lists of EMS, one frame a lane. An entry is its cost times 256, plus its symbol.
#pragma once

#include <vector>

#include "configuration.hpp"
#include "lanes.hpp"

namespace rig::nb {

using Entries = Lanes<int16_t>::Vector;

constexpr int16_t kSaturated = 63;
// The cost of a place that holds nothing. No sum of two real costs reaches it.
constexpr int16_t kEmpty = 127;

RIG_INLINE Entries each(int value) { return Lanes<int16_t>::all(value); }
RIG_INLINE Entries cost_of(Entries entry) { return entry >> 8; }
RIG_INLINE Entries symbol_of(Entries entry) { return entry & 0xFF; }

// A bubble: the costs add, and so do the symbols.
RIG_INLINE Entries joined(Entries a, Entries b) {
  const Entries sum = cost_of(a) + cost_of(b);
  return (sum < kEmpty ? lesser(sum, each(kSaturated)) : each(kEmpty)) << 8 | symbol_of(a ^ b);
}

// Keeps the least costly entries that it is offered, and among equal costs the first. Each may carry some words
// with a bit for each input at which it deviates from the best symbol.
class List {
 public:
  void reset(int capacity, int words = 0) {
    size_ = 0, capacity_ = capacity, words_ = words;
    // One more place takes the entry that drops out.
    const size_t places = size_t(capacity + 1) * (words + 1);
    if (places_.size() < places) places_.resize(places);
  }

  int size() const { return size_; }
  int words() const { return words_; }
  Entries operator[](int place) const { return places_[place]; }
  Entries deviations(int word, int place) const { return places_[(word + 1) * (capacity_ + 1) + place]; }

  // The entry must not be better than any so far.
  void append(Entries entry) { places_[size_++] = entry; }

  Entries* fill(int size, Entries entry) {
    reset(size);
    size_ = size;
    std::fill_n(places_.data(), size, entry);
    return places_.data();
  }

  // `earliest` is a place that the entry is known not to come before.
  RIG_INLINE void offer(Entries entry, int earliest) {
    offer(entry, earliest, [](int) { return Entries{}; });
  }

  template <class DeviationsOf>
  RIG_INLINE void offer(Entries entry, int earliest, DeviationsOf deviations_of) {
    const Entries bound = entry | 0xFF;
    Entries* const entries = places_.data();
    const int last = size_;
    for (int word = 0; word < words_; word++)
      shift_in(entries + (word + 1) * (capacity_ + 1), deviations_of(word), entries, bound, earliest, last);
    shift_in(entries, entry, entries, bound, earliest, last);
    size_ = std::min(last + 1, capacity_);
  }

 private:
  static RIG_INLINE void shift_in(Entries* values, Entries value, const Entries* entries, Entries bound, int earliest,
                                  int place) {
    Entries held = value;
    for (; place > earliest; place--) {
      const Entries before = values[place - 1];
      const auto moves = entries[place - 1] > bound;
      values[place] = moves ? before : held;
      held = moves ? value : before;
    }
    values[place] = held;
  }

  int size_ = 0, capacity_ = 0, words_ = 0;
  std::vector<Entries> places_;
};

// Visits the bubbles (a, b) with (a + 1)(b + 1) <= most: row 0, column 0, row 1 and so on, `width` of each.
// All that lie above and to the left of a bubble come before it, and none costs more, which gives its earliest place.
template <class Visit>
RIG_INLINE void for_each_bubble(int rows, int columns, int most, int width, Visit visit) {
  for (int k = 0; k < std::min({width, rows, columns}); k++) {
    const int reach = most / (k + 1);
    for (int b = k; b < std::min(columns, reach); b++) visit(k, b, (k + 1) * (b + 1) - 1);
    for (int a = k + 1; a < std::min(rows, reach); a++) visit(a, k, (k + 1) * (a + 1) - 1);
  }
}

// The q costs of a message to its `length` best entries.
inline void truncate(const Entries* costs, int q, int length, List& to) {
  to.reset(length);
  for (int x = 0; x < q; x++) to.offer(costs[x] << 8 | int16_t(x), 0);
}

// A list to q costs. The symbols that it lacks cost `offset` more than its last.
inline void expand(const List& list, int offset, int q, Entries* costs) {
  constexpr int kBlock = 2;
  Entries by_symbol[256], last{};
  const int size = list.size();
  for (int place = 0; place < size; place++) {
    const Entries cost = cost_of(list[place]);
    by_symbol[place] = symbol_of(list[place]) << 7 | cost;
    last = cost < kEmpty ? cost : last;
  }
  const Entries absent = lesser(last + int16_t(offset), each(kSaturated));
  // With the symbol cancelled, a match is its bare cost, and anything else is past kEmpty.
  for (int x = 0; x < q; x += kBlock) {
    Entries found[kBlock] = {absent, absent};
    for (int place = 0; place < size; place++)
      for (int i = 0; i < kBlock; i++) found[i] = lesser(found[i], by_symbol[place] ^ int16_t((x + i) << 7));
    std::copy_n(found, kBlock, costs + x);
  }
}

// Redundancy elimination: the first `length` entries with distinct symbols, of the `count` that `entry_at` gives.
class Eliminator {
 public:
  template <class EntryAt>
  RIG_INLINE void operator()(int count, EntryAt entry_at, int length, List& to) {
    if (int(seen_.size()) < count) seen_.resize(count);
    length = std::min(length, count);
    Entries *const kept = to.fill(length, each(kEmpty << 8)), *const seen = seen_.data();
    Entries filled{};
    for (int i = 0; i < count; i++) {
      const Entries entry = entry_at(i), symbol = symbol_of(entry);
      Entries nearest = cost_of(entry) < kEmpty ? each(1) : Entries{};
      for (int earlier = 0; earlier < i; earlier++) nearest = lesser(nearest, seen[earlier] ^ symbol);
      seen[i] = nearest != 0 ? symbol : each(0x100);
      Entries distance = nearest != 0 ? filled : each(-1);
      for (int place = 0, end = std::min(i + 1, length); place < end; place++, distance -= 1)
        kept[place] = distance == 0 ? entry : kept[place];
      filled += nearest;
    }
  }

 private:
  std::vector<Entries> seen_;
};

// The sign of each lane says whether some check of the code's binary image fails.
template <class T>
auto unsatisfied_rows(const Adjacency& rows, const typename Lanes<T>::Vector* signs) {
  using Mask = typename Lanes<T>::Mask;
  Mask failing{};
  for (uint32_t row = 0; row < rows.size(); row++) {
    Mask parity{};
    for (uint32_t bit : rows[row]) parity ^= Mask(signs[bit]);
    failing |= parity;
  }
  return failing;
}

}  // namespace rig::nb
