/* Solves with one front's columns of L or L', a few columns at a time. A short front works on the
 * right side where it lies; a tall one gathers its part first, and then uses vectors. */
#ifndef TILLER_SUBSTITUTION_H
#define TILLER_SUBSTITUTION_H

#include "../factors.h"
#include "vector.h"

/* The columns that are taken at a time. Most short fronts have no more. */
enum { FEW = 8 };

/* A front is tall from this order on, if it has enough pivots to repay the gathering. */
enum { TALL_ORDER = 32, TALL_PIVOTS = 5 };

#define FOR_EACH_FEW(apply) apply(1) apply(2) apply(3) apply(4) apply(5) apply(6) apply(7) apply(8)

/* In these functions `count` and `gathered` are constants at each call. */
#define FOR_EACH_COLUMN(c) UNROLLED for (int c = 0; c < count; c++)

/* L is read once, from one end to the other, but a few short columns at a time. Hardware
 * prefetchers miss that pattern, so the loops ask for the numbers this far on. */
enum { LOOKAHEAD = 1024 };

/* Long columns are read side by side, so the numbers to ask for are those of the next ones. */
INLINE int32_t tall_lookahead(const FrontFactor *factor, int32_t first, int count) {
  return greatest(LOOKAHEAD, count * (factor->order - first));
}

INLINE double *unknown(const FrontFactor *factor, double *x, int32_t row, bool gathered) {
  return x + (gathered ? row : factor->rows[row]);
}

INLINE void find_columns(const FrontFactor *factor, int32_t first, const double **l, int count) {
  l[0] = factor->columns + column_offset(factor->order, first);
  UNROLLED for (int c = 1; c < count; c++) l[c] = l[c - 1] + (factor->order - first - c);
}

/* Solves with the triangle of some columns. */
INLINE void forward_triangle(const FrontFactor *factor, int32_t first, double *x, const double **l,
                             double *y, int count, bool gathered) {
  find_columns(factor, first, l, count);
  FOR_EACH_COLUMN(c) {
    y[c] = *unknown(factor, x, first + c, gathered);
    UNROLLED for (int p = 0; p < c; p++) y[c] -= l[p][first + c] * y[p];
  }
}

/* Subtracts the columns' multiples from the rows below their triangle. */
INLINE void forward_below(const FrontFactor *factor, int32_t first, double *x, const double **l,
                          const double *y, int count, bool gathered) {
  int32_t i = first + count, order = factor->order;
  if (gathered) {
    int32_t ahead = tall_lookahead(factor, first, count);
    /* Vectors start at multiples of WIDTH, so that each load meets a whole earlier store. */
    for (int32_t row = i & -WIDTH; row < order; row += WIDTH) {
      Vector sum = load(x + row);
      FOR_EACH_COLUMN(c) PREFETCH(l[0] + first, ahead + count * (row - first) + c * WIDTH);
      if (row < i || row + WIDTH > order) {
        uint32_t lanes = lanes_from(i - row) & ~lanes_from(order - row);
        FOR_EACH_COLUMN(c) sum -= load_lanes(l[c] + row, lanes) * y[c];
      } else {
        FOR_EACH_COLUMN(c) sum -= load(l[c] + row) * y[c];
      }
      store(x + row, sum);
    }
  } else {
    for (; i < order; i++) {
      PREFETCH(l[0] + first, LOOKAHEAD + count * (i - first));
      double sum = l[0][i] * y[0];
      UNROLLED for (int c = 1; c < count; c++) sum += l[c][i] * y[c];
      x[factor->rows[i]] -= sum;
    }
  }
}

INLINE void forward_columns(const FrontFactor *factor, int32_t first, double *x, int count,
                            bool gathered) {
  const double *l[FEW];
  double y[FEW];
  forward_triangle(factor, first, x, l, y, count, gathered);
  FOR_EACH_COLUMN(c) *unknown(factor, x, first + c, gathered) = y[c];
  forward_below(factor, first, x, l, y, count, gathered);
}

INLINE void backward_columns(const FrontFactor *factor, int32_t first, double *x, int count,
                             bool gathered) {
  const double *l[FEW];
  double y[FEW];
  find_columns(factor, first, l, count);
  FOR_EACH_COLUMN(c) y[c] = *unknown(factor, x, first + c, gathered);
  int32_t end = first + count, order = factor->order;
  /* From the bottom up: the rows nearest the columns were solved last. */
  if (gathered) {
    int32_t ahead = tall_lookahead(factor, first, count);
    Vector sums[FEW];
    FOR_EACH_COLUMN(c) sums[c] = splat(0);
    for (int32_t row = (order - 1) & -WIDTH; row + WIDTH > end; row -= WIDTH) {
      Vector known = load(x + row);
      FOR_EACH_COLUMN(c) PREFETCH(l[0] + first, -ahead + count * (row - first) - c * WIDTH);
      if (row < end || row + WIDTH > order) {
        uint32_t lanes = lanes_from(end - row) & ~lanes_from(order - row);
        FOR_EACH_COLUMN(c) sums[c] += load_lanes(l[c] + row, lanes) * known;
      } else {
        FOR_EACH_COLUMN(c) sums[c] += load(l[c] + row) * known;
      }
    }
    FOR_EACH_COLUMN(c) y[c] -= lane_sum(sums[c]);
  } else {
    for (int32_t i = order - 1; i >= end; i--) {
      PREFETCH(l[0] + first, -LOOKAHEAD + count * (i - first));
      double known = x[factor->rows[i]];
      FOR_EACH_COLUMN(c) y[c] -= l[c][i] * known;
    }
  }
  UNROLLED for (int c = count - 1; c >= 0; c--) {
    UNROLLED for (int p = count - 1; p > c; p--) y[c] -= l[c][first + p] * y[p];
    *unknown(factor, x, first + c, gathered) = y[c];
  }
}

INLINE void forward_all(const FrontFactor *factor, double *x, bool gathered) {
  int32_t first = 0, left = factor->eliminated;
  for (; left >= FEW; first += FEW, left -= FEW) forward_columns(factor, first, x, FEW, gathered);
  if (left & 4) forward_columns(factor, first, x, 4, gathered);
  first += left & 4;
  if ((left & 3) == 1) forward_columns(factor, first, x, 1, gathered);
  if ((left & 3) == 2) forward_columns(factor, first, x, 2, gathered);
  if ((left & 3) == 3) forward_columns(factor, first, x, 3, gathered);
}

INLINE void backward_all(const FrontFactor *factor, double *x, bool gathered) {
  int32_t left = factor->eliminated & 3, first = factor->eliminated - left;
  if (left == 1) backward_columns(factor, first, x, 1, gathered);
  if (left == 2) backward_columns(factor, first, x, 2, gathered);
  if (left == 3) backward_columns(factor, first, x, 3, gathered);
  if (first & 4) backward_columns(factor, first -= 4, x, 4, gathered);
  while ((first -= FEW) >= 0) backward_columns(factor, first, x, FEW, gathered);
}

INLINE bool is_tall(const FrontFactor *factor) {
  return factor->order >= TALL_ORDER && factor->eliminated >= TALL_PIVOTS;
}

INLINE void gather(const FrontFactor *factor, const double *x, double *part) {
  store(part + ((factor->order - 1) & -WIDTH), splat(0));
  for (int32_t i = 0; i < factor->order; i++) part[i] = x[factor->rows[i]];
}

/* Applies the inverse of D to the pivots' entries of y, and puts the results in x. */
INLINE void divide(const FrontFactor *factor, const double *coupling, double *y, double *x,
                   bool gathered) {
  const double *diagonal = factor->columns;
  double from_last = 0;
  for (int32_t j = 0; j < factor->eliminated; diagonal += factor->order - j++) {
    double own = *unknown(factor, y, j, gathered), joint = coupling[factor->rows[j]];
    double next = *unknown(factor, y, j + (j + 1 < factor->eliminated), gathered);
    x[factor->rows[j]] = *diagonal * own + joint * next + from_last;
    from_last = joint * own;
  }
}

/* Solves with L and D for a front of `count` pivots. */
INLINE void forward_few(const FrontFactor *factor, const double *coupling, double *x, int count) {
  const double *l[FEW];
  double y[FEW], z[FEW];
  forward_triangle(factor, 0, x, l, y, count, false);
  FOR_EACH_COLUMN(c) z[c] = l[c][c] * y[c];
  UNROLLED for (int c = 1; c < count; c++) {
    z[c - 1] += coupling[factor->rows[c - 1]] * y[c];
    z[c] += coupling[factor->rows[c - 1]] * y[c - 1];
  }
  FOR_EACH_COLUMN(c) x[factor->rows[c]] = z[c];
  forward_below(factor, 0, x, l, y, count, false);
}

/* Solves with L, and then with D. */
INLINE void forward_front(const FrontFactor *factor, const double *coupling, double *x,
                          double *part) {
  if (is_tall(factor)) {
    gather(factor, x, part);
    forward_all(factor, part, true);
    divide(factor, coupling, part, x, true);
    for (int32_t i = factor->eliminated; i < factor->order; i++) x[factor->rows[i]] = part[i];
    return;
  }
#define FORWARD(count)                       \
  case count:                                \
    forward_few(factor, coupling, x, count); \
    break;
  switch (factor->eliminated) {
    FOR_EACH_FEW(FORWARD)
    default:
      forward_all(factor, x, false);
      divide(factor, coupling, x, x, false);
  }
}

INLINE void backward_front(const FrontFactor *factor, double *x, double *part) {
  if (is_tall(factor)) {
    gather(factor, x, part);
    backward_all(factor, part, true);
    for (int32_t i = 0; i < factor->eliminated; i++) x[factor->rows[i]] = part[i];
    return;
  }
#define BACKWARD(count)                           \
  case count:                                     \
    backward_columns(factor, 0, x, count, false); \
    break;
  switch (factor->eliminated) {
    FOR_EACH_FEW(BACKWARD)
    default:
      backward_all(factor, x, false);
  }
}

static void forward_mixing(const FrontFactor *factor, const Mixing *mixing, double *x) {
  const int32_t *rows = factor->rows + factor->eliminated;
  for (int32_t step = 0; step < mixing->steps; step++) {
    const double *l = mixing->multipliers + (int64_t)step * mixing->delayed;
    int32_t kept = mixing->delayed - 1 - step;
    double y = x[rows[kept]];
    for (int32_t j = 0; j < kept; j++) x[rows[j]] -= l[j] * y;
  }
}

static void backward_mixing(const FrontFactor *factor, const Mixing *mixing, double *x) {
  const int32_t *rows = factor->rows + factor->eliminated;
  for (int32_t step = mixing->steps - 1; step >= 0; step--) {
    const double *l = mixing->multipliers + (int64_t)step * mixing->delayed;
    int32_t kept = mixing->delayed - 1 - step;
    double sum = 0;
    for (int32_t j = 0; j < kept; j++) sum += l[j] * x[rows[j]];
    x[rows[kept]] -= sum;
  }
}

#endif
