// Lists elementary sets of one size, by branch and bound. `search.py` says which, and divides the work.
//
// A set grows from its root. A check that meets it once is open. One open check at a time is decided: either one of
// its other columns joins the set, or it stays odd for good. Each set thus has one path from each of its roots.
#include <algorithm>
#include <cstdint>
#include <vector>

namespace {
constexpr int kLargest = 32, kSplitBits = 3;
// A check's state is 0 while it is outside the set, the member's number plus 1 while it is open, or this.
constexpr uint8_t kDecided = 255;

// Python fills this in as an array, in this order.
struct Request {
  int64_t n, m, z, size, column_odd, fewest_odd, most_odd, overlap;
  int64_t split_depth, tasks, stride, first_task, tasks_left, usual_steps, most_steps, room;
};

class Enumerator {
 public:
  Enumerator(const Request& request, const int32_t* column_starts, const int32_t* checks, const int32_t* row_starts,
             const int32_t* columns, int32_t* found)
      : r_(request), column_starts_(column_starts), checks_(checks), row_starts_(row_starts), columns_(columns),
        found_(found), state_(request.m), near_(request.n) {
    for (int column = 0; column < r_.n; column++) heaviest_ = std::max(heaviest_, degree(column));
  }

  // Returns false if the task was given up for its length or for the sets that it finds, and then keeps none.
  bool run(int64_t task) {
    const int64_t roots = r_.n / r_.z, sets_before = sets;
    root_ = task % roots * r_.z, digits_ = task / roots;
    step_limit_ = steps + r_.most_steps;
    gave_up_ = false;
    add(root_);
    if (gave_up_) sets = sets_before;
    return !gave_up_;
  }

  int64_t steps = 0, sets = 0;

 private:
  int degree(int column) const { return column_starts_[column + 1] - column_starts_[column]; }

  // A column keeps two checks inside the set, so that it lies on a cycle or between two.
  int allowed_odd(int column) const { return std::min<int>(r_.column_odd, std::max(degree(column) - 2, 0)); }

  // How many of a member's open checks must still be joined.
  int need(int member) const { return open_[member] + odd_[member] - allowed_[member]; }

  void add(int column) {
    const int me = count_++;
    members_[me] = column, open_[me] = odd_[me] = 0, allowed_[me] = allowed_odd(column);
    const int32_t *first = checks_ + column_starts_[column], *end = checks_ + column_starts_[column + 1];
    const size_t mark = joined_.size();
    for (auto check = first; check != end; check++) {
      uint8_t& state = state_[*check];
      joined_.push_back(state);
      if (state) {
        open_[state - 1]--, all_open_--, state = kDecided;
      } else {
        open_[me]++, all_open_++, state = me + 1;
      }
    }
    if (count_ == r_.size) record();
    else branch();
    for (auto check = first; check != end; check++) {
      const uint8_t before = state_[*check] = joined_[mark + (check - first)];
      if (before) open_[before - 1]++, all_open_++;
      else all_open_--;
    }
    joined_.resize(mark);
    if (marked_ >> me & 1) mark_neighbours(me, false);
    count_--;
  }

  void branch() {
    const int after = r_.size - count_ - 1;
    int chosen = -1;
    // These members cannot be served by the columns after the next one, so that one must meet them.
    uint32_t urgent = 0;
    for (int member = 0; member < count_; member++) {
      if (need(member) > after * r_.overlap) urgent |= 1u << member;
      if (open_[member] && (chosen < 0 || need(member) >= need(chosen))) chosen = member;
    }
    if (chosen < 0 || gave_up_) return;
    const int32_t* place = checks_ + column_starts_[members_[chosen]];
    while (state_[*place] != chosen + 1) place++;
    const int check = *place;

    steps += row_starts_[check + 1] - row_starts_[check] + 4;
    gave_up_ = steps > step_limit_;
    for (int edge = row_starts_[check]; edge < row_starts_[check + 1]; edge++) {
      const int column = columns_[edge];
      if (urgent & marked_ & ~near_[column]) continue;
      if (column > root_ && column != members_[chosen] && is_in_task(column) && may_join(column, urgent, after)) {
        if (after && !urgent && !(marked_ >> (count_ - 1) & 1)) mark_neighbours(count_ - 1, true);
        add(column);
      }
    }
    if (odd_[chosen] < allowed_[chosen] && all_odd_ < r_.most_odd) {
      state_[check] = kDecided, open_[chosen]--, all_open_--, odd_[chosen]++, all_odd_++;
      branch();
      state_[check] = chosen + 1, open_[chosen]++, all_open_++, odd_[chosen]--, all_odd_--;
    }
  }

  // Most candidates are ruled out by one look at `near_`. A member is marked there once the set grows freely past it.
  void mark_neighbours(int member, bool is_near) {
    const uint32_t bit = 1u << member, value = is_near ? bit : 0;
    for (int edge = column_starts_[members_[member]]; edge < column_starts_[members_[member] + 1]; edge++) {
      const int32_t *column = columns_ + row_starts_[checks_[edge]], *end = columns_ + row_starts_[checks_[edge] + 1];
      for (; column != end; column++) near_[*column] = (near_[*column] & ~bit) | value;
    }
    marked_ = (marked_ & ~bit) | value;
  }

  // A task takes one eighth of the columns at each of the first depths.
  bool is_in_task(int column) const {
    if (count_ > r_.split_depth) return true;
    const uint32_t digit = digits_ >> kSplitBits * (count_ - 1) & ((1 << kSplitBits) - 1);
    return uint32_t(column) * 2654435761u >> (32 - kSplitBits) == digit;
  }

  bool may_join(int column, uint32_t urgent, int after) const {
    uint32_t met = 0;
    int joins = 0;
    for (int edge = column_starts_[column]; edge < column_starts_[column + 1]; edge++) {
      const uint8_t state = state_[checks_[edge]];
      if (state == kDecided) return false;
      met |= uint32_t(uint64_t{1} << state >> 1), joins += state != 0;
    }
    const int own_open = degree(column) - joins;
    if (urgent & ~met || own_open - allowed_odd(column) > after * r_.overlap) return false;
    // Each later column joins at most as many checks as there are members.
    int open = all_open_ - joins + own_open;
    for (int members = count_ + 1; members < r_.size; members++) {
      open -= std::min<int>(heaviest_, members * r_.overlap);
    }
    return open + all_odd_ <= r_.most_odd;
  }

  void record() {
    int most = 0;
    bool absorbing = true;
    for (int member = 0; member < count_; member++) {
      if (need(member) > 0) return;
      const int odd = open_[member] + odd_[member];
      most = std::max(most, odd), absorbing &= 2 * odd < degree(members_[member]);
    }
    const int odd = all_open_ + all_odd_;
    if (odd < r_.fewest_odd || odd > r_.most_odd || std::max(most, 1) != r_.column_odd) return;

    // Of the shifts that put a member at the start of the root's block, only the least is kept.
    int32_t own[kLargest], other[kLargest];
    shifted(0, own);
    int equal = 1;
    for (int i = 1; i < count_ && own[i] < root_ + r_.z; i++) {
      shifted(root_ + r_.z - own[i], other);
      if (std::lexicographical_compare(other, other + count_, own, own + count_)) return;
      equal += std::equal(other, other + count_, own);
    }
    if (sets == r_.room) {
      gave_up_ = true;
      return;
    }
    int32_t* row = found_ + sets++ * (count_ + 3);
    row[0] = odd, row[1] = absorbing, row[2] = r_.z / equal;
    std::copy(own, own + count_, row + 3);
  }

  void shifted(int shift, int32_t* out) const {
    for (int i = 0; i < count_; i++) out[i] = members_[i] / r_.z * r_.z + (members_[i] + shift) % r_.z;
    std::sort(out, out + count_);
  }

  const Request r_;
  const int32_t *column_starts_, *checks_, *row_starts_, *columns_;
  int32_t* found_;
  std::vector<uint8_t> state_, joined_;
  std::vector<uint32_t> near_;
  uint32_t marked_ = 0;
  int members_[kLargest], open_[kLargest], odd_[kLargest], allowed_[kLargest];
  int count_ = 0, all_open_ = 0, all_odd_ = 0, heaviest_ = 0, root_ = 0;
  int64_t digits_ = 0, step_limit_ = 0;
  bool gave_up_ = false;
};
}  // namespace

// Runs tasks from the first on, in a scattered order, until it has done the usual amount of work. A row of `found` has
// a set's odd checks, whether it is absorbing, its number of shifts and its columns. `result` gets the number of tasks
// that were done, and that of the sets.
extern "C" __attribute__((visibility("default"))) void enumerate(const Request* request, const int32_t* column_starts,
                                                                 const int32_t* checks, const int32_t* row_starts,
                                                                 const int32_t* columns, int32_t* found,
                                                                 int64_t* result) {
  Enumerator enumerator(*request, column_starts, checks, row_starts, columns, found);
  int64_t done = 0, task = request->first_task;
  while (done < request->tasks_left && enumerator.steps < request->usual_steps && enumerator.sets < request->room / 2) {
    if (!enumerator.run(task)) break;
    done++, task = (task + request->stride) % request->tasks;
  }
  result[0] = done, result[1] = enumerator.sets;
}
