// The DPI-C function of ldpc_model_pkg.sv.
#include <cstdio>
#include <cstdlib>

#include "ldpc_rig.h"
#include "setup.inc"

extern "C" void ldpc_model_decode(const char* llrs, unsigned long long seed, int limit, char* bits, int* iterations,
                                  int* converged) {
#if HAS_SET_UP
  static const int status = ldpc_rig_set_up(&kSetup);
  if (status) std::fprintf(stderr, "the model could not be set up: status %d\n", status), std::exit(1);
#endif
  ldpc_rig_ending ending = {0, 0};
  ldpc_rig_decode(reinterpret_cast<const int8_t*>(llrs), seed, limit, reinterpret_cast<uint8_t*>(bits), &ending);
  *iterations = ending.iterations;
  *converged = ending.converged != 0;
}
