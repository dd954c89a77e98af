// The serial EMS decoder, one frame a lane. It reads the field, the graph and the network at run time.
// reference.py specifies it.
#include "check_node.hpp"
#include "lane_loop.hpp"

namespace rig::nb {

class SerialDecoder {
 public:
  using L = Lanes<int16_t>;
  using V = L::Vector;
  using Mask = L::Mask;

  // The words are those of family.py, and the members read them in the order of their declarations.
  explicit SerialDecoder(const uint32_t* first_word)
      : words_(first_word), symbols_(words_.next()), bits_(words_.next()), intrinsic_length_(words_.next()),
        length_(words_.next()), remembered_(words_.next()), offset_(words_.next()), multiples_(words_.table()),
        candidates_(words_.table()), rows_(words_), binary_rows_(words_), check_node_(words_),
        llrs_(symbols_ * bits_), signs_(llrs_.size()), intrinsics_(symbols_ * intrinsic_length_),
        messages_(symbols_ * length_), decided_(symbols_), inputs_(check_node_.degree()), answers_(inputs_.size()) {}

  uint32_t n() const { return llrs_.size(); }
  bool early_stop() const { return true; }
  const V* sums() const { return signs_.data(); }

  template <class LlrsOf>
  void admit(Mask lanes, LlrsOf llrs_of) {
    for (uint32_t bit = 0; bit < n(); bit++) llrs_[bit] = lanes ? llrs_of(bit) : llrs_[bit];
    admitted_ |= lanes;
  }

  Mask unsatisfied(const V* signs) const { return unsatisfied_rows<int16_t>(binary_rows_, signs); }

  void iterate() {
    if (L::signs(admitted_))
      for (int column = 0; column < symbols_; column++) begin(column);
    admitted_ = Mask{};
    for (uint32_t row = 0; row < rows_.size(); row++) update_check(rows_.starts[row], rows_.starts[row + 1]);
    for (int column = 0; column < symbols_; column++)
      for (int bit = 0; bit < bits_; bit++) signs_[column * bits_ + bit] = decided_[column] << (15 - bit) >> 15;
  }

 private:
  // Generates a symbol's intrinsic list, which is also its first message.
  void begin(int column) {
    Entries received{};
    weakest_first_.reset(bits_);
    for (int bit = 0; bit < bits_; bit++) {
      const V llr = llrs_[column * bits_ + bit];
      received |= (llr < 0) & each(1 << bit);
      weakest_first_.offer(greater(llr, -llr) << 8 | each(1 << bit), 0);
    }
    sorter_.reset(intrinsic_length_);
    for (uint32_t flips : candidates_) {
      Entries candidate = received;
      for_each_bit(flips, [&](int place) { candidate = joined(candidate, weakest_first_[place]); });
      sorter_.offer(candidate, 0);
    }
    for (int place = 0; place < intrinsic_length_; place++) intrinsics_[column * intrinsic_length_ + place] = sorter_[place];
    Entries* const message = &messages_[column * length_];
    for (int place = 0; place < length_; place++)
      message[place] = admitted_ ? (place < intrinsic_length_ ? sorter_[place] : each(kEmpty << 8)) : message[place];
  }

  // The symbol of an entry, times a factor whose multiples are given.
  RIG_INLINE Entries product(const uint32_t* multiples, Entries entry) const {
    Entries sum{};
    for (int bit = 0; bit < bits_; bit++) sum ^= entry << (15 - bit) >> 15 & each(multiples[bit]);
    return sum;
  }

  RIG_INLINE Entries absent(Entries last_cost) const { return lesser(last_cost + int16_t(offset_), each(kSaturated)); }

  void update_check(uint32_t first, uint32_t end) {
    Entries syndrome{};
    for (uint32_t port = 0; port < inputs_.size(); port++) {
      Entries* const input = inputs_[port].fill(length_, each(kEmpty << 8));
      input[0] = Entries{};
      if (first + port >= end) continue;
      const Entries* const message = &messages_[rows_.members[first + port] * length_];
      const uint32_t* const times = &multiples_[(first + port) * 2 * bits_];
      syndrome ^= product(times, message[0]);
      for (int place = 1; place < length_; place++)
        input[place] = (message[place] & ~0xFF) | product(times, message[place] ^ message[0]);
    }
    check_node_.answer(inputs_, answers_);
    for (uint32_t edge = first; edge < end; edge++)
      update_symbol(rows_.members[edge], &multiples_[(edge * 2 + 1) * bits_], syndrome, answers_[edge - first]);
  }

  void update_symbol(uint32_t column, const uint32_t* divided, Entries syndrome, const List& answer) {
    Entries* const message = &messages_[column * length_];
    const Entries best = symbol_of(message[0]), unknown = absent(cost_of(message[remembered_ - 1]));
    Entries sizes[8], last_cost{}, least = each(kEmpty), decided{};
    for (int bit = 0; bit < bits_; bit++) sizes[bit] = greater(llrs_[column * bits_ + bit], -llrs_[column * bits_ + bit]);
    const Entries* const intrinsic = &intrinsics_[column * intrinsic_length_];

    Entries* const sorted = sorter_.fill(length_, each(kEmpty << 8));
    for (int place = 0; place < answer.size(); place++) {
      const Entries cost = cost_of(answer[place]), symbol = product(divided, answer[place] ^ syndrome) ^ best;
      last_cost = cost < kEmpty ? cost : last_cost;
      Entries channel{}, own = unknown;
      for (int bit = 0; bit < bits_; bit++) channel += (symbol ^ intrinsic[0]) << (15 - bit) >> 15 & sizes[bit];
      insert(sorted, lesser(cost + lesser(channel, each(kSaturated)), each(kEmpty)) << 8 | symbol);
      for (int known = 0; known < remembered_; known++) own = symbol_of(message[known]) == symbol ? cost_of(message[known]) : own;
      decided = cost + own < least ? symbol : decided;
      least = lesser(least, cost + own);
    }
    decided_[column] = absent(last_cost) < least ? best : decided;
    for (int place = 0; place < intrinsic_length_; place++) insert(sorted, intrinsic[place] + (absent(last_cost) << 8));
    for (int place = 0; place < length_; place++) {
      const Entries cost = cost_of(sorted[place]);
      message[place] = cost < kEmpty ? lesser(cost - cost_of(sorted[0]), each(kSaturated)) << 8 | symbol_of(sorted[place]) : sorted[place];
    }
  }

  // A symbol that is there already came at no higher cost, and stays.
  RIG_INLINE void insert(Entries* sorted, Entries entry) const {
    const Entries bound = entry | 0xFF;
    Mask is_new = ~Mask{};
    Entries held = entry;
    for (int place = 0; place < length_; place++) {
      const Entries before = sorted[place];
      const Mask moves = (before > bound) & is_new;
      is_new &= moves | (symbol_of(before ^ entry) != 0);
      sorted[place] = moves ? held : before;
      held = moves ? before : held;
    }
  }

  Configuration words_;
  const int symbols_, bits_, intrinsic_length_, length_, remembered_, offset_;
  const std::vector<uint32_t> multiples_;  // of each edge's coefficient, and then of its inverse
  const std::vector<uint32_t> candidates_;
  const Adjacency rows_, binary_rows_;
  CheckNode check_node_;
  std::vector<V> llrs_, signs_;  // of each bit
  std::vector<Entries> intrinsics_, messages_, decided_;
  std::vector<List> inputs_, answers_;
  List weakest_first_, sorter_;
  Mask admitted_{};  // the lanes whose messages are still those of their last frame
};

}  // namespace rig::nb

RIG_LANE_KERNEL(rig::nb::SerialDecoder, int16_t)
