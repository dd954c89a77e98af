// Calls a user's reference on many frames, so that Python is not in that loop.
#include <cstdio>

#include "ldpc_rig.h"

#define DEFINE_LOOP(name, function, Llr)                                                                             \
  extern "C" void name(decltype(function)* decode, const Llr* llrs, const uint64_t* seeds, uint8_t* bits,            \
                       ldpc_rig_ending* endings, int frames, int inputs, int outputs, int limit) {                   \
    for (int i = 0; i < frames; i++, llrs += inputs, bits += outputs) decode(llrs, seeds[i], limit, bits, endings + i); \
    std::fflush(stdout);                                                                                             \
  }

DEFINE_LOOP(decode_frames, ldpc_rig_decode, int8_t)
DEFINE_LOOP(decode_frames_float, ldpc_rig_decode_float, float)
