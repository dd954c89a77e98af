// Plain bit flipping and Gallager's decoder B, bit-sliced. DECODER names the class that is built.
#include "graph.hpp"
#include "sliced_loop.hpp"

namespace rig::flip_baselines {

// A binary number in each lane.
class Count {
 public:
  RIG_INLINE void add(Plane carry) {
    for (Plane& bit : bits_) {
      bit ^= carry;
      carry &= ~bit;
    }
  }

  RIG_INLINE Plane at_least(uint32_t threshold) const {
    Plane reached = spread(true);
    for (int i = 0; i < COUNT_BITS; i++) reached = threshold >> i & 1 ? reached & bits_[i] : reached | bits_[i];
    return reached;
  }

 private:
  Plane bits_[COUNT_BITS] = {};
};

class Word {
 public:
  uint32_t n() const { return word_.size(); }
  Plane* word() { return word_.data(); }

  Plane check() {
    return graph_.syndrome(word_.data(), [checks = checks_.data()](uint32_t row, Plane parity) { checks[row] = parity; });
  }

 protected:
  explicit Word(Configuration& words) : graph_(words), word_(graph_.columns.size()), checks_(graph_.rows.size()) {}

  const Graph graph_;
  std::vector<Plane> word_, checks_;
};

class BitFlipping : public Word {
 public:
  explicit BitFlipping(Configuration words) : Word(words), to_flip_(words.table()) {}

  template <class SeedOf>
  Plane update(Plane active, const Ages&, SeedOf) {
    Plane non_zero{};
    for (uint32_t column = 0; column < n(); column++) {
      Count unsatisfied;
      for (uint32_t row : graph_.columns[column]) unsatisfied.add(checks_[row]);
      non_zero |= word_[column] ^= active & unsatisfied.at_least(to_flip_[column]);
    }
    return non_zero;
  }

 private:
  const std::vector<uint32_t> to_flip_;
};

class GallagerB : public Word {
 public:
  explicit GallagerB(Configuration words)
      : Word(words), to_send_(words.table()), to_decide_(words.table()), received_(n()),
        contradicts_(graph_.columns.members.size()), parities_(checks_.size()), next_parities_(checks_.size()) {}

  template <class SeedOf>
  Plane update(Plane active, const Ages& ages, SeedOf) {
    // A new frame's messages are its received bits, so their parities are its syndrome.
    const Plane fresh = ages.equal_to(0);
    for (size_t row = 0; row < parities_.size(); row++) {
      parities_[row] = choose(fresh, checks_[row], next_parities_[row]);
      next_parities_[row] = Plane{};
    }

    Plane non_zero{};
    Plane* edges = contradicts_.data();
    for (uint32_t column = 0; column < n(); column++) {
      const Plane received = received_[column] = choose(fresh, word_[column], received_[column]);
      // An edge first comes to say whether its check objects to the received bit.
      Count objections;
      Plane* edge = edges;
      for (uint32_t row : graph_.columns[column]) {
        *edge = parities_[row] ^ (*edge & ~fresh);
        objections.add(*edge++);
      }
      // A check's own objection does not count for the message that goes back to it.
      const Plane enough = objections.at_least(to_send_[column]), one_more = objections.at_least(to_send_[column] + 1);
      for (uint32_t row : graph_.columns[column]) {
        *edges = choose(*edges, one_more, enough);
        next_parities_[row] ^= received ^ *edges++;
      }
      non_zero |= word_[column] = choose(active, received ^ objections.at_least(to_decide_[column]), word_[column]);
    }
    return non_zero;
  }

 private:
  const std::vector<uint32_t> to_send_, to_decide_;
  std::vector<Plane> received_;
  std::vector<Plane> contradicts_;               // whether an edge's message differs from the received bit
  std::vector<Plane> parities_, next_parities_;  // of the messages that each check gets
};

}  // namespace rig::flip_baselines

using Decoder = rig::flip_baselines::DECODER;

KERNEL_EXPORT Decoder* kernel_open(const uint32_t* words) { return new Decoder(rig::Configuration(words)); }

KERNEL_EXPORT void kernel_close(Decoder* decoder) { delete decoder; }

KERNEL_EXPORT void kernel_count(Decoder* decoder, const rig::Point* point, uint64_t first_index, uint64_t frames,
                                uint32_t limit, bool with_signature, rig::Tally* tally, rig::Failure* failures) {
  const auto count = with_signature ? rig::sliced_count<true, Decoder> : rig::sliced_count<false, Decoder>;
  count(*decoder, *point, first_index, frames, limit, *tally, failures);
}

KERNEL_EXPORT void kernel_decode(Decoder* decoder, const rig::Batch* batch, uint32_t limit) {
  rig::sliced_decode(*decoder, decoder->n(), *batch, limit);
}
