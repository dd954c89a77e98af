// The weights of importance sampling. `importance.py` says what they are.
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

namespace {
constexpr int kTilts = 4, kLanes = 8;
// In natural logarithms, below the likeliest set of a frame.
constexpr float kNegligible = 22;
typedef float Floats __attribute__((vector_size(4 * kLanes), aligned(4)));

struct Term {
  int set, tilt;
  double log_ratio;
};
}  // namespace

// `gains` is the log-ratio of each letter's probability under each tilt to its true one. A set's columns are
// given as places in a row that holds each block twice over, so that its shifts lie side by side.
extern "C" __attribute__((visibility("default"))) void weigh(
    int64_t frames, int64_t n, int64_t z, int64_t sets,
    const int16_t* letters, const uint8_t* is_sent, const float (*gains)[kTilts],
    const int32_t* starts, const int32_t* places, const double* log_shares, const double* log_tilt_shares,
    double* weights, double* by_set, double* by_tilt) {
  static const float kUnsent[kTilts] = {};
  std::vector<const float*> gain(2 * n);
  std::vector<float> most(2 * n + kLanes);
  std::vector<Term> terms;
  for (int frame = 0; frame < frames; frame++, letters += n) {
    for (int block = 0; block < n; block += z) {
      for (int column = block; column < block + z; column++) {
        const int place = column + block;
        gain[place] = gain[place + z] = is_sent[column] ? gains[letters[column]] : kUnsent;
        most[place] = most[place + z] = *std::max_element(gain[place], gain[place] + kTilts);
      }
    }
    terms.clear();
    double best = -INFINITY;
    for (int set = 0; set < sets; set++) {
      const int32_t *first = places + starts[set], *end = places + starts[set + 1];
      for (int base = 0; base < z; base += kLanes) {
        Floats bound = {};
        for (auto place = first; place != end; place++) bound += *reinterpret_cast<const Floats*>(&most[*place + base]);
        const auto matters = bound > float(best - kNegligible - log_shares[set]);
        int any = 0;
        for (int lane = 0; lane < kLanes; lane++) any |= matters[lane];
        for (int lane = 0; any && lane < std::min<int>(kLanes, z - base); lane++) {
          for (int tilt = 0; matters[lane] && tilt < kTilts; tilt++) {
            double log_ratio = log_shares[set] + log_tilt_shares[tilt];
            for (auto place = first; place != end; place++) log_ratio += gain[*place + base + lane][tilt];
            if (log_ratio > best - kNegligible) terms.push_back({set, tilt, log_ratio});
            best = std::max(best, log_ratio);
          }
        }
      }
    }
    double total = 0;
    for (Term& term : terms) total += term.log_ratio = std::exp(term.log_ratio - best);
    weights[frame] = std::exp(-best) / total;
    for (const Term& term : terms) {
      const double credit = weights[frame] * term.log_ratio / total;
      by_set[term.set] += credit, by_tilt[term.tilt] += credit;
    }
  }
}
