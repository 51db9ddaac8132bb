/* Passes over the matrix and its vectors, shared among the threads of a factorization. */
#ifndef TILLER_PASS_H
#define TILLER_PASS_H

#include <string.h>

#include "pool.h"
#include "processor.h"
#include "tree.h"

/* The bits of magnitudes, NaN included, are ordered as integers. */
static inline int64_t magnitude_bits(double x) {
  int64_t bits;
  memcpy(&bits, &x, sizeof bits);
  return bits & INT64_MAX;
}

static inline double from_bits(int64_t bits) {
  double x;
  memcpy(&x, &bits, sizeof x);
  return x;
}

static inline int64_t larger_bits(int64_t bits, double x) {
  return magnitude_bits(x) > bits ? magnitude_bits(x) : bits;
}

enum { EXPONENT_BIAS = 1023, MANTISSA_BITS = 52 };

static inline double power_of_two(int64_t power) {
  return from_bits((power + EXPONENT_BIAS) << MANTISSA_BITS);
}

/* Raises a maximum that threads share. */
static inline void report_bits(_Atomic int64_t *largest, int64_t bits) {
  int64_t seen = atomic_load(largest);
  while (bits > seen && !atomic_compare_exchange_weak(largest, &seen, bits)) {
  }
}

/* Prefetches for a loop that is at `values[index[k]]`. */
static inline void ask_ahead(const double *values, const int32_t *index, int32_t k, int32_t end) {
  enum { DISTANCE = 64 };
  if (k < end - DISTANCE) PREFETCH(values, index[k + DISTANCE]);
}

/* Works on some indices. Returns the bits of a magnitude, of which the largest is wanted, or 0. */
typedef int64_t (*Step)(const void *context, Span span);

/* A pass in which each entry of the triangle adds to its row and its column. A task's columns reach
 * only its own rows and its aliases, so tasks run side by side, and then the top. */
typedef struct {
  Step start;                         /* sets the rows' own terms */
  Step spread;                        /* adds the terms of the columns' entries */
  Step finish;                        /* uses the rows' results */
  void (*merge)(const void *context); /* adds the aliases to their rows */
} Scatter;

/* Both return the largest result of a step; of the finishing step, for a scatter. */
int64_t pass_scatter(Pool *pool, const Tree *tree, Scatter scatter, const void *context);
int64_t pass_evenly(Pool *pool, const Tree *tree, int32_t count, Step step, const void *context);

#endif
