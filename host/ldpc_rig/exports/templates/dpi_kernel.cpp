// Gives a built-in decoder's kernel the interface of ldpc_rig.h. It needs C++17, and g++ or clang++.
#include "kernel_setup.inc"

#include "kernel.inc"
#include "ldpc_rig.h"

static decltype(kernel_open(nullptr)) opened;

int ldpc_rig_set_up(const ldpc_rig_setup*) {
  opened = kernel_open(kConfiguration);
  return 0;
}

void ldpc_rig_decode(const int8_t* llrs, uint64_t seed, int32_t limit, uint8_t* bits, ldpc_rig_ending* ending) {
  uint16_t iterations = 0;
  uint8_t converged = 0;
  const rig::Batch batch = {1, llrs, &seed, bits, &iterations, &converged};
  kernel_decode(opened, &batch, limit);
  *ending = {iterations, converged};
}
