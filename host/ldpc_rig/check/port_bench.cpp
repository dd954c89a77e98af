// Drives a bare decoder through the port contract, with pauses and resets. rig_port_checker watches it.
#include <algorithm>
#include <cstdint>
#include <cstring>
#include <memory>
#include <random>

#include "Vrig.h"
#include "Vrig___024root.h"
#include "verilated.h"
#if VM_COVERAGE
#include "verilated_cov.h"
#endif
#if VM_TRACE
#include "verilated_fst_c.h"
#endif

#define BENCH_EXPORT extern "C" __attribute__((visibility("default")))

namespace {

constexpr int kTags = 256, kQuietClocks = 100;

// `port_bench.py` has these three in the same order.
enum Ending { kDone, kStopped, kTimeout, kBreach };

struct Job {
  double gap, stall;
  int64_t seed, patient, reset_at, in_flight, patience, writes, frames, beats, in_bytes, out_bytes;
  const uint32_t (*config)[2];
  const uint8_t* values;
  const uint64_t* seeds;
  uint8_t* bits;
  int32_t (*endings)[2];
  int64_t (*moments)[2];  // The clocks in which each frame's first beat entered, and its last left.
};

struct Outcome {
  int64_t ending, frame, clocks;
  uint32_t breach[18];  // The checker's text, with its last character lowest.
};

class Bench {
 public:
  // `start` is as for Verilator: 0 for zeros, 1 for ones and 2 for random bits.
  Bench(int start, int seed, const char* waveform, const char* plusarg) {
    context_.commandArgs(1, &plusarg);
    context_.threads(1);
    context_.randReset(start);
    context_.randSeed(seed);
    context_.traceEverOn(VM_TRACE);
    context_.fatalOnError(false);
    top_ = std::make_unique<Vrig>(&context_);
#if VM_TRACE
    top_->trace(&waves_, 99);
    waves_.open(waveform);
#endif
  }

  Bench& enter() {
    Verilated::threadContextp(&context_);
    return *this;
  }

  void finish(const char* coverage) {
    top_->final();
#if VM_COVERAGE
    context_.coveragep()->write(coverage);
#endif
  }

  Outcome run(const Job& job) {
    job_ = job, outcome_ = {};
    random_.seed(job.seed);
    top_->in_valid_i = 0;
    if (job.reset_at >= 0) pass(job.reset_at);
    if (!outcome_.ending) pass(INT64_MAX);
    top_->in_valid_i = 0, top_->out_ready_i = 1;
    for (int i = 0; i < kQuietClocks && !outcome_.ending; i++) clock();
    if (context_.gotFinish()) outcome_.ending = kStopped;
    return outcome_;
  }

 private:
  bool chance(double share) { return (random_() >> 11) * 0x1p-53 < share; }

  void fail(Ending ending, int64_t frame) {
    if (!outcome_.ending) outcome_.ending = ending, outcome_.frame = frame;
  }

  void edge(bool level) {
    top_->clk_i = level;
    top_->eval();
    outcome_.clocks += level;
#if VM_TRACE
    waves_.dump(context_.time());
    context_.timeInc(5000);
#endif
  }

  void clock() {
    edge(0), edge(1);
    ask_checker();
  }

  void ask_checker() {
    const auto& breach = top_->rootp->rig_decoder__DOT__u_port_checker__DOT__breach;
    static_assert(sizeof breach == sizeof outcome_.breach);
    if (!breach[0] || outcome_.ending) return;
    std::memcpy(outcome_.breach, breach.data(), sizeof breach);
    const int64_t frame = frame_of_[top_->rootp->rig_decoder__DOT__u_port_checker__DOT__breach_tag];
    fail(kBreach, frame >= 0 ? frame : oldest());
  }

  void reset_and_configure() {
    top_->rst_i = 1, top_->cfg_valid_i = 0;
    // The state before reset may break any assertion.
    context_.assertOn(false);
    edge(0), edge(1);
    top_->rst_i = 0, top_->in_valid_i = 0, top_->out_ready_i = 0;
    context_.assertOn(true);
    std::fill_n(frame_of_, kTags, -1);
    for (int64_t i = 0; i < job_.writes; i++) {
      top_->cfg_valid_i = 1, top_->cfg_address_i = job_.config[i][0], top_->cfg_data_i = job_.config[i][1];
      clock();
    }
    top_->cfg_valid_i = 0;
    sent_ = returned_ = out_beat_ = 0, held_ = false;
  }

  void pass(int64_t most_clocks) {
    reset_and_configure();
    for (int64_t idle = 0; most_clocks-- && returned_ < job_.frames && !outcome_.ending; idle++) {
      if (context_.gotFinish()) return fail(kStopped, -1);
      if (!top_->in_valid_i) offer();
      top_->out_ready_i = (held_ || !job_.patient) && !chance(job_.stall);
      if (job_.writes) top_->cfg_address_i = job_.config[random_() % job_.writes][0], top_->cfg_data_i = random_();
      edge(0);
      const bool taken = top_->in_valid_i && top_->in_ready_o;
      if (taken && sent_ % job_.beats == 0) job_.moments[sent_ / job_.beats][0] = outcome_.clocks;
      sent_ += taken;
      const Beat beat = seen();
      edge(1);
      ask_checker();
      if (!outcome_.ending && beat.leaves) count(beat);
      if (beat.leaves || taken) idle = 0;
      if (taken) top_->in_valid_i = 0;
      if (idle > job_.patience) fail(kTimeout, oldest());
    }
  }

  // While valid is low, the payload is another beat's, which must make no difference.
  void offer() {
    const int64_t frame = sent_ / job_.beats, beat = sent_ % job_.beats;
    const bool valid = frame < job_.frames && (beat || frame - returned_ < job_.in_flight) && !chance(job_.gap);
    if (valid && !beat) {
      do tag_ = random_();
      while (frame_of_[tag_] >= 0);
      frame_of_[tag_] = frame;
    }
    const int64_t shown = valid ? sent_ : random_() % (job_.frames * job_.beats);
    std::memcpy(static_cast<void*>(&top_->in_values_i), job_.values + shown * job_.in_bytes, job_.in_bytes);
    top_->in_valid_i = valid;
    top_->in_last_i = valid ? beat == job_.beats - 1 : random_() & 1;
    top_->in_tag_i = valid ? tag_ : random_();
    top_->in_seed_i = valid ? job_.seeds[frame] : random_();
  }

  struct Beat {
    bool leaves, last;
    uint8_t tag;
  };

  // Keeps the beat that is on offer before this edge, if its tag is a frame's.
  Beat seen() {
    const Beat beat{top_->out_valid_o && top_->out_ready_i, bool(top_->out_last_o), top_->out_tag_o};
    held_ = top_->out_valid_o && !top_->out_ready_i;
    const int64_t frame = frame_of_[beat.tag];
    if (beat.leaves && frame >= 0 && out_beat_ < job_.beats) {
      std::memcpy(job_.bits + (frame * job_.beats + out_beat_) * job_.out_bytes, &top_->out_bits_o, job_.out_bytes);
      job_.endings[frame][0] = top_->out_iterations_o, job_.endings[frame][1] = top_->out_converged_o;
      job_.moments[frame][1] = outcome_.clocks;
    }
    return beat;
  }

  void count(Beat beat) {
    if (beat.last) frame_of_[beat.tag] = -1, returned_++;
    out_beat_ = beat.last ? 0 : out_beat_ + 1;
  }

  int64_t oldest() const {
    // As unsigned, a free tag's -1 is the largest.
    return *std::min_element(frame_of_, frame_of_ + kTags, std::less<uint64_t>());
  }

  VerilatedContext context_;
  std::unique_ptr<Vrig> top_;
#if VM_TRACE
  VerilatedFstC waves_;
#endif
  std::mt19937_64 random_;
  Job job_;
  Outcome outcome_;
  int64_t frame_of_[kTags], sent_, returned_, out_beat_;
  uint8_t tag_;
  bool held_;
};

}  // namespace

BENCH_EXPORT Bench* bench_open(int start, int seed, const char* waveform, const char* plusarg) {
  return new Bench(start, seed, waveform, plusarg);
}

BENCH_EXPORT void bench_run(Bench* bench, const Job* job, Outcome* outcome) { *outcome = bench->enter().run(*job); }

BENCH_EXPORT void bench_close(Bench* bench, const char* coverage) {
  bench->enter().finish(coverage);
  delete bench;
}
