// GDBF and PGDBF, bit-sliced. It is compiled for the degrees that a code has (ROW_DEGREES, COLUMN_DEGREES), and
// reads the graph at run time, so compiling takes no longer for a long code.
#include "random_signal.hpp"

namespace rig::flip {

// Nodes grouped by degree, so that each group's inner loop has a constant length.
template <int... Degrees>
class Nodes {
 public:
  static constexpr int kMaxDegree = std::max({Degrees...});

  // Reads, for each degree, a number of nodes and then each node with its neighbours.
  explicit Nodes(const uint32_t*& words) {
    int group = 0;
    for (int degree : {Degrees...}) {
      const size_t size = size_t{*words++} * (degree + 1);
      for (size_t i = 0; i < size; i++) offsets_[group].push_back(*words++ * sizeof(Plane));
      group++;
    }
  }

  // Calls visit(degree, offsets), with the byte offsets of a node's plane and then of its neighbours' planes.
  template <class Visit>
  RIG_INLINE void for_each(Visit visit) const {
    int group = 0;
    (visit_group<Degrees>(offsets_[group++], visit), ...);
  }

 private:
  template <int Degree, class Visit>
  static RIG_INLINE void visit_group(const std::vector<uint32_t>& group, Visit& visit) {
    for (const uint32_t *node = group.data(), *end = node + group.size(); node != end; node += Degree + 1)
      visit(std::integral_constant<int, Degree>{}, node);
  }

  std::vector<uint32_t> offsets_[sizeof...(Degrees)];
};

// A bit's energy in thermometer code: above[e] holds the lanes where it exceeds e.
template <int Degree>
struct Energy {
  Plane above[Degree + 1];

  RIG_INLINE Energy(Plane disagrees, Plane* checks, const uint32_t* neighbours) {
    above[0] = disagrees;
    for (int k = 1; k <= Degree; k++) {
      const Plane unsatisfied = at(checks, neighbours[k - 1]);
      above[k] = above[k - 1] & unsatisfied;
      for (int e = k - 1; e > 0; e--) above[e] |= above[e - 1] & unsatisfied;
      above[0] |= unsatisfied;
    }
  }
};

class Decoder {
 public:
  Decoder(uint32_t n, uint32_t m, const Perturbation& perturbation, const uint32_t* graph)
      : rows_(graph), columns_(graph), word_(n), flipped_(n), checks_(m), signal_(perturbation) {}

  uint32_t n() const { return word_.size(); }
  Plane* word() { return word_.data(); }

  Plane check() {
    Plane *const word = word_.data(), *const checks = checks_.data(), unsatisfied{};
    rows_.for_each([&](auto degree, const uint32_t* row) {
      Plane parity{};
      for (int k = 1; k <= degree; k++) parity ^= at(word, row[k]);
      at(checks, row[0]) = parity;
      unsatisfied |= parity;
    });
    return unsatisfied;
  }

  template <class SeedOf>
  Plane update(Plane active, const Ages& ages, SeedOf seed_of) {
    const Plane fresh = ages.equal_to(0);
    const Plane perturbed = signal_.prepare(active, fresh, ages, checks_.data(), seed_of);
    return any(perturbed) ? flip<true>(active, fresh, perturbed) : flip<false>(active, fresh, perturbed);
  }

 private:
  using Columns = Nodes<COLUMN_DEGREES>;
  static constexpr int kLevels = Columns::kMaxDegree + 1;

  template <bool Perturbed>
  Plane flip(Plane active, Plane fresh, Plane perturbed) {
    Plane *const word = word_.data(), *const flipped = flipped_.data(), *const checks = checks_.data();

    // An unsatisfied check gives some bit an energy above 0, so that level need not be looked for.
    Plane reached[kLevels + 1] = {active};
    columns_.for_each([&](auto degree, const uint32_t* column) {
      const Energy<degree> energy(at(flipped, column[0]) & ~fresh, checks, column + 1);
      for (int e = 1; e <= degree; e++) reached[e] |= energy.above[e];
    });
    Plane highest[kLevels];
    for (int e = 0; e < kLevels; e++) highest[e] = active & reached[e] & ~reached[e + 1];

    Plane non_zero{};
    columns_.for_each([&](auto degree, const uint32_t* column) {
      const Plane disagrees = at(flipped, column[0]) & ~fresh;
      const Energy<degree> energy(disagrees, checks, column + 1);
      Plane flips{};
      for (int e = 0; e <= degree; e++) flips |= energy.above[e] & highest[e];
      if (Perturbed && any(flips & perturbed))
        flips = (flips & ~perturbed) | signal_.at(column[0] / sizeof(Plane), flips & perturbed);
      at(flipped, column[0]) = disagrees ^ flips;
      non_zero |= at(word, column[0]) ^= flips;
    });
    return non_zero;
  }

  const Nodes<ROW_DEGREES> rows_;
  const Columns columns_;
  std::vector<Plane> word_, flipped_, checks_;  // v, v xor y, and the syndrome
  RandomSignal signal_;
};

}  // namespace rig::flip

using rig::flip::Decoder;

KERNEL_EXPORT Decoder* kernel_open(const uint32_t* words) {
  return new Decoder(words[0], words[1], {words[2], words[3], words[4], words[5]}, words + 6);
}

KERNEL_EXPORT void kernel_close(Decoder* decoder) { delete decoder; }

KERNEL_EXPORT void kernel_count(Decoder* decoder, const rig::Point* point, uint64_t first_index, uint64_t frames,
                                uint32_t limit, bool with_signature, rig::Tally* tally, rig::Failure* failures) {
  const auto count = with_signature ? rig::sliced_count<true, Decoder> : rig::sliced_count<false, Decoder>;
  count(*decoder, *point, first_index, frames, limit, *tally, failures);
}

KERNEL_EXPORT void kernel_decode(Decoder* decoder, const rig::Batch* batch, uint32_t limit) {
  rig::sliced_decode(*decoder, decoder->n(), *batch, limit);
}
