/* What makes a pivot acceptable, apart from the size of its multipliers.
 *
 * The rows of the scaled matrix have largest entries near 1. A diagonal entry is judged against its
 * magnitude, the sum of the sizes of its terms, and not against a fixed cut-off: so 1e-20 is a
 * pivot if it was given or came from small terms, and 1e-16 is not if it is what is left of 1 - 1.
 *
 * Fronts hold only the updates to the diagonal. The given entry is added when a pivot is tried. */
#ifndef TILLER_PIVOT_H
#define TILLER_PIVOT_H

#include <float.h>

#include "../factors.h"
#include "vector.h"

static const double GIVEN_DIAGONAL_NOISE = 8 * DBL_EPSILON;

/* A diagonal that starts at zero also collects the errors of the rows on which it depends. */
static const double ZERO_DIAGONAL_NOISE = 256 * DBL_EPSILON;

static const double OFF_DIAGONAL_NOISE = 64 * DBL_EPSILON;

/* Off-diagonal noise reaches the diagonal squared, with no cancellation to show for it. */
static const double SQUARED_NOISE = 1e-26;

/* A column with no entry above this may be all noise. */
static const double SUSPECT = 1e-9;

/* A symmetric 2x2 block [first off; off second]. */
typedef struct {
  double first, off, second;
} Pair;

/* The error to expect in the diagonal entry of a row of the matrix. */
INLINE double diagonal_noise(const Ldl *ldl, int32_t row, double magnitude) {
  double relative = ldl->matrix.diagonal[row] == 0 ? ZERO_DIAGONAL_NOISE : GIVEN_DIAGONAL_NOISE;
  return relative * magnitude + SQUARED_NOISE;
}

/* Noise must not enter a 2x2 pivot either: it would reach other rows with nothing to mark it. */
INLINE double without_noise(double diagonal, double noise) {
  return fabs(diagonal) > noise ? diagonal : 0;
}

INLINE bool is_significant_off(double entry, double row_noise, double column_noise) {
  return fabs(entry) > OFF_DIAGONAL_NOISE && entry * entry > 4 * row_noise * column_noise;
}

INLINE double determinant(Pair d) { return d.first * d.second - d.off * d.off; }

/* When pivots are taken in their turn, a 2x2 block is used if both of these hold. */
INLINE bool is_dwarfed(double diagonal, double next_below) {
  return fabs(diagonal) < 0.1 * fabs(next_below);
}

INLINE bool is_clearly_indefinite(Pair d) { return fabs(d.first * d.second) < 0.5 * d.off * d.off; }

INLINE Pair invert(Pair d) {
  double reciprocal = 1 / determinant(d);
  return (Pair){d.second * reciprocal, -d.off * reciprocal, d.first * reciprocal};
}

INLINE int negative_eigenvalues(Pair d) { return determinant(d) < 0 ? 1 : d.first < 0 ? 2 : 0; }

#endif
