/* What a decoder's reference in C or C++ defines. Calls never overlap, so it may keep its state in globals. */
#ifndef LDPC_RIG_H
#define LDPC_RIG_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Later versions only add fields at the end. */
typedef struct {
  int32_t n, m, z;            /* H has m rows and n columns */
  int32_t inputs, outputs;    /* LLRs in and bits out: n, unless the manifest omits some */
  int32_t settings;           /* how many the manifest has */
  const int32_t *row_starts;  /* row r has its ones in row_columns[row_starts[r] .. row_starts[r + 1] - 1] */
  const int32_t *row_columns;
  const char *const *setting_names;
  const int64_t *setting_values;
  const double *setting_reals; /* the same, with their fractions */
} ldpc_rig_setup;

typedef struct {
  int32_t iterations; /* update rounds */
  int32_t converged;  /* not 0 if the decision is a codeword */
} ldpc_rig_ending;

/* Optional. It is called before the first frame, and again whenever the code or the settings change. What it
   is given stays valid until then. Return 0, or anything else to refuse. */
int ldpc_rig_set_up(const ldpc_rig_setup *setup);

/* Decode one frame in at most `limit` iterations, to one bit a byte. `ending` starts as zeros. */
void ldpc_rig_decode(const int8_t *llrs, uint64_t seed, int32_t limit, uint8_t *bits, ldpc_rig_ending *ending);

/* With bits = "float", define this one instead. */
void ldpc_rig_decode_float(const float *llrs, uint64_t seed, int32_t limit, uint8_t *bits, ldpc_rig_ending *ending);

#ifdef __cplusplus
}
#endif
#endif
