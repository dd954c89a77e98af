// A check node that follows a network of elementary nodes. network.py specifies it.
#pragma once

#include "configuration.hpp"
#include "lists.hpp"

namespace rig::nb {

class CheckNode {
 public:
  explicit CheckNode(Configuration& words)
      : presorted_(words.next()), syndrome_inputs_(words.next()), syndrome_length_(words.next()),
        decorrelated_(words.next()), input_lengths_(words.table()), outputs_(words.table()),
        degree_(outputs_.size()), positions_(degree_), second_(degree_) {
    for (uint32_t nodes = words.next(); nodes; nodes--)
      nodes_.push_back({words.next(), words.next(), words.next(), words.next(), words.table()});
    lists_.resize(degree_ + 1 + nodes_.size());
  }

  int degree() const { return degree_; }

  // Both are by port, and relative to the best symbols.
  void answer(const std::vector<List>& inputs, std::vector<List>& answers) {
    if (presorted_) presort(inputs);
    else std::copy_n(inputs.begin(), degree_, lists_.begin());
    syndrome_node();
    for (size_t number = 0; number < nodes_.size(); number++) join(nodes_[number], lists_[degree_ + 1 + number]);
    if (presorted_) unsort(answers);
    else for (int port = 0; port < degree_; port++) answers[port] = lists_[outputs_[port]];
  }

 private:
  struct Node {
    uint32_t left, right, length, marks;
    std::vector<uint32_t> places;  // a and b in turn
  };

  static RIG_INLINE Entries mark(int position, int word) { return each(position / 16 == word ? 1 << position % 16 : 0); }

  void presort(const std::vector<List>& inputs) {
    std::fill(positions_.begin(), positions_.end(), Entries{});
    for (int early = 0; early < degree_; early++)
      for (int late = early + 1; late < degree_; late++) {
        const Entries overtakes = cost_of(inputs[late][1]) > cost_of(inputs[early][1]);
        positions_[early] -= overtakes;
        positions_[late] += overtakes + 1;
      }
    for (int position = 0; position < degree_; position++) {
      const int length = input_lengths_[position];
      Entries* const entries = lists_[position].fill(length, Entries{});
      for (int port = 0; port < degree_; port++) {
        const Entries is_here = positions_[port] == each(position);
        second_[position] = is_here ? inputs[port][1] : second_[position];
        for (int place = 1; place < length; place++) entries[place] = is_here ? inputs[port][place] : entries[place];
      }
    }
  }

  void syndrome_node() {
    List& list = lists_[degree_];
    list.reset(syndrome_length_, (decorrelated_ + 15) / 16);
    list.offer(Entries{}, 0);
    for (int place = 1; place < syndrome_length_; place++) {
      const int position = syndrome_inputs_ - place;
      list.offer(second_[position], place, [&](int word) { return mark(position, word); });
    }
  }

  __attribute__((noinline)) void join(const Node& node, List& to) const {
    const List &left = lists_[node.left], &right = lists_[node.right];
    to.reset(node.length, left.words());
    for (size_t i = 0; i < node.places.size(); i += 2) {
      const int a = node.places[i], b = node.places[i + 1];
      to.offer(joined(left[a], right[b]), (a + 1) * (b + 1) - 1, [&](int word) {
        return left.deviations(word, a) | (b && node.marks ? mark(node.right, word) : Entries{});
      });
    }
  }

  void unsort(std::vector<List>& answers) {
    int longest = 0;
    for (uint32_t output : outputs_) longest = std::max(longest, lists_[output].size());
    for (int port = 0; port < degree_; port++) {
      Entries* const entries = answers[port].fill(longest, each(kEmpty << 8));
      // All the decorrelated positions share one list.
      for (int position = std::max(decorrelated_ - 1, 0); position < degree_; position++) {
        const List& list = lists_[outputs_[position]];
        const Entries is_here =
            position < decorrelated_ ? positions_[port] < each(decorrelated_) : positions_[port] == each(position);
        for (int place = 0; place < list.size(); place++) entries[place] = is_here ? list[place] : entries[place];
      }
      const List& syndromes = lists_[outputs_[0]];
      for (int word = 0; word * 16 < decorrelated_; word++) {
        Entries own{};
        for (int position = 16 * word; position < std::min(decorrelated_, 16 * word + 16); position++)
          own |= (positions_[port] == each(position)) & mark(position, word);
        for (int place = 0; place < syndromes.size(); place++)
          entries[place] = (syndromes.deviations(word, place) & own) != 0 ? each(kEmpty << 8) : entries[place];
      }
    }
  }

  const bool presorted_;
  const int syndrome_inputs_, syndrome_length_, decorrelated_;
  const std::vector<uint32_t> input_lengths_, outputs_;
  const int degree_;
  std::vector<Node> nodes_;
  std::vector<List> lists_;
  std::vector<Entries> positions_, second_;  // of each port, and the second entry at each position
};

}  // namespace rig::nb
