// Where axis_deframer.sv leaves the count of a frame that a user's core has misframed. framing_note.py reads it.
#include <cstdint>

namespace {
// A simulation runs in the thread that asks, and another thread may run another.
thread_local int32_t noted[2];
}  // namespace

// The first note after a reset stays.
extern "C" void rig_note_framing(int sent, int expected) {
  if (!expected || !noted[1]) noted[0] = sent, noted[1] = expected;
}

extern "C" __attribute__((visibility("default"))) const int32_t* rig_noted_framing() { return noted; }
