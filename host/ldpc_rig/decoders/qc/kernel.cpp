// Min-sum and sum-product, one frame a lane. It is compiled for the lanes' type (LANE), whether sums saturate where
// bytes do (SUMS_FILL_BYTES), the algorithm (SUM_PRODUCT), the messages' range (MAGNITUDES), the degrees of the
// code's checks (ROW_DEGREES) and whether the code outgrows a core's cache (PREFETCH). It reads the graph at run time.
#include "check_nodes.hpp"
#include "lane_loop.hpp"

namespace rig::qc {

template <class T, class Nodes, int... Degrees>
class Decoder {
 public:
  using L = Lanes<T>;
  using V = typename L::Vector;
  using Mask = typename L::Mask;

  // The words are those of family.py.
  explicit Decoder(const uint32_t* words) : Decoder(words, words + 9) {}

  uint32_t n() const { return sums_.size(); }
  bool early_stop() const { return early_stop_; }
  const V* sums() const { return sums_.data(); }

  // Starts new frames in some lanes. `llrs_of(column)` has theirs.
  template <class LlrsOf>
  void admit(Mask lanes, LlrsOf llrs_of) {
    const auto admit_into = [=](std::vector<V>& values) {
      V* const to = values.data();
#pragma GCC unroll 4
      for (size_t column = 0, size = values.size(); column < size; column++) to[column] = lanes ? llrs_of(column) : to[column];
    };
    admit_into(sums_);
    admit_into(llrs_);
    kept_ &= ~lanes;
  }

  // The sign of each lane says whether the signs of `sums` fail a check. It stops soon after every lane has failed one.
  Mask unsatisfied(const V* sums) const {
    constexpr int kChecksAtOnce = 24;
    Mask failing{};
    for (const Run& run : runs_)
      with_degree(run.degree, [&](auto degree) RIG_INLINED {
        const uint32_t *edge = &offsets_[run.first_edge], *const end = edge + run.edges;
        while (edge != end && L::signs(~failing))
          for (int check = 0; check < kChecksAtOnce && edge != end; check++, edge += degree) {
            Mask parity{};
            for (int k = 0; k < degree; k++) parity ^= Mask(at(sums, edge[k]));
            failing |= parity;
          }
      });
    return failing;
  }

  void iterate() {
    for (const Run& run : runs_) {
      with_degree(run.degree, [&](auto degree) {
        if (run.in_place) update_checks<degree, true>(run);
        else update_checks<degree, false>(run);
      });
      if (layered_ && !run.in_place)
        for (uint32_t edge = run.first_edge; edge < run.first_edge + run.edges; edge++) {
          const uint32_t column = offsets_[edge] / sizeof(V);
          settle(column, sums_[column]);
        }
    }
    if (!layered_)
      for (uint32_t column = 0; column < sums_.size(); column++) settle(column, llrs_[column]);
    kept_ = ~Mask{};
  }

 private:
  // How many edges early a long code's sums and messages are fetched.
  static constexpr int kSumsAhead = 24, kMessagesAhead = 64;

  // Checks in a row that have one degree. Unless they work in place, they collect their changes, which are added
  // afterwards: after a layer with a sum of circulants, or after all checks in flooding.
  struct Run {
    uint32_t degree, first_edge, edges;
    bool in_place;
  };

  Decoder(const uint32_t* header, const uint32_t* words)
      : layered_(header[3]), early_stop_(header[4]), numbers_(numbers_at(header + 6)), nodes_(numbers_, words),
        largest_sum_(L::kFloat ? 0 : (1 << (header[5] - 1)) - 1), sums_(header[0]), llrs_(layered_ ? 0 : header[0]) {
    const uint32_t m = header[1], z = header[2];
    const uint32_t *const starts = words, *const columns = words + m + 1;
    for (uint32_t edge = 0; edge < starts[m]; edge++) offsets_.push_back(columns[edge] * sizeof(V));
    // The last check reads ahead into edges that do not exist.
    offsets_.resize(offsets_.size() + std::max({Degrees...}) + kMessagesAhead);
    messages_.resize(offsets_.size());
    for (uint32_t row = 0; row < m; row += z) {
      const uint32_t degree = starts[row + 1] - starts[row];
      if (!degree) continue;
      bool in_place = layered_;
      for (uint32_t edge = starts[row] + 1; edge < starts[row + 1]; edge++)
        in_place &= columns[edge] / z != columns[edge - 1] / z;
      if (!in_place) changes_.resize(sums_.size());
      for (uint32_t check = row; check < row + z; check++) {
        const bool is_alike = !runs_.empty() && runs_.back().degree == degree && runs_.back().in_place == in_place;
        const bool joins = is_alike && (in_place ? may_read_early(starts[check], degree) : !layered_ || check > row);
        if (joins) runs_.back().edges += degree;
        else runs_.push_back({degree, starts[check], degree, in_place});
      }
    }
  }

  // Whether each sum of a check is already written when update_checks reads it, during the check before.
  bool may_read_early(uint32_t first_edge, uint32_t degree) const {
    const uint32_t *const own = &offsets_[first_edge], *const earlier = own - degree;
    for (uint32_t k = 0; k < degree; k++)
      if (std::binary_search(earlier, earlier + k, own[k])) return false;
    return true;
  }

  static Numbers numbers_at(const uint32_t* words) {
    Numbers numbers;
    std::memcpy(&numbers, words, sizeof numbers);
    return numbers;
  }

  template <class Visit>
  static RIG_INLINE void with_degree(uint32_t degree, Visit visit) {
    ((degree == Degrees ? visit(std::integral_constant<int, Degrees>{}) : void()), ...);
  }

  // A check's answer waits for all of its edges. So that the processor has work meanwhile, each edge of a check is
  // written just before the same edge of the next check is read. Going from the last edge to the first lets a
  // staircase code's checks, each of which shares a column with the next, work in this way too.
  template <int Degree, bool InPlace>
  __attribute__((noinline)) void update_checks(const Run& run) {
    V *const sums = sums_.data(), *messages = &messages_[run.first_edge];
    const uint32_t *edge = &offsets_[run.first_edge], *const end = edge + run.edges;
    const Mask kept = kept_;
    const V largest = L::all(largest_sum_);
    const Nodes nodes = nodes_;
    const auto old_at = [&](int k) RIG_INLINED { return V(Mask(messages[k]) & kept); };
    const auto incoming_at = [&](int k) RIG_INLINED { return L::difference(at(sums, edge[k]), old_at(k)); };

    typename Nodes::template Check<Degree> check;
    V incoming[Degree];
    nodes.start(check);
    from_last_edge<Degree>([&](int k) RIG_INLINED { check.take(k, incoming[k] = incoming_at(k)); });
    for (; edge != end; edge += Degree, messages += Degree) {
      const auto message_of = nodes.answer(check);
      nodes.start(check);
      from_last_edge<Degree>([&](int k) RIG_INLINED {
        // With a high degree, the incoming messages are quicker to form again than to store.
        const V message = message_of(k, Degree <= 20 ? incoming[k] : incoming_at(k)), change = message - old_at(k);
        if constexpr (InPlace) at(sums, edge[k]) = saturated(L::sum(at(sums, edge[k]), change), largest);
        else changes_[edge[k] / sizeof(V)].add(layered_ ? change : message);
        messages[k] = message;
        if constexpr (PREFETCH) {
          __builtin_prefetch(&at(sums, edge[Degree + k + kSumsAhead]));
          if (k * sizeof(V) % 64 == 0) __builtin_prefetch(&messages[Degree + k + kMessagesAhead]);  // once a cache line
        }
        check.take(k, incoming[k] = incoming_at(Degree + k));
      });
    }
  }

  template <int Degree, class Visit>
  static RIG_INLINE void from_last_edge(Visit visit) {
    if constexpr (Degree <= 32) unrolled<Degree>([&](int k) RIG_INLINED { visit(Degree - 1 - k); });
    else for (int k = Degree - 1; k >= 0; k--) visit(k);
  }

  static RIG_INLINE V saturated(V sum, V largest) {
    if constexpr (L::kFloat) return sum;
    else return greater(SUMS_FILL_BYTES ? sum : lesser(sum, largest), -largest);
  }

  RIG_INLINE void settle(uint32_t column, V base) {
    changes_[column].add(base);
    sums_[column] = changes_[column].saturated(largest_sum_);
    changes_[column] = {};
  }

  const bool layered_, early_stop_;
  const Numbers numbers_;
  const Nodes nodes_;
  const T largest_sum_;
  std::vector<V> sums_, llrs_, messages_;
  std::vector<typename L::Total> changes_;
  std::vector<uint32_t> offsets_;  // of each edge's sum, in bytes
  std::vector<Run> runs_;
  Mask kept_{};  // the lanes whose old messages count
};

using Nodes = std::conditional_t<SUM_PRODUCT, SumProductNodes<LANE, MAGNITUDES>, MinSumNodes<LANE, MAGNITUDES>>;

}  // namespace rig::qc

using Decoder = rig::qc::Decoder<LANE, rig::qc::Nodes, ROW_DEGREES>;

RIG_LANE_KERNEL(Decoder, LANE)
