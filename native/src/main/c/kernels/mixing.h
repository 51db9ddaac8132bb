/* Keeps delayed pivots from piling up.
 *
 * If k columns are delayed because of their entries in only r update rows, then k - r combinations
 * of them have no entry in those rows. Gaussian elimination among the columns finds them. It is
 * applied to the rows as well, so it is a congruence and keeps the inertia. The parent can then
 * take the freed columns as pivots, and only r stay delayed. */
#ifndef TILLER_MIXING_H
#define TILLER_MIXING_H

#include "pivot_search.h"

/* Of a row's entries within this share of the largest, the one that spreads least error is used. */
static const double MIXING_THRESHOLD = 0.25;

/* A 2x2 pivot's multipliers can exceed the ratio of its columns' entries by about this much. */
static const double PAIR_MARGIN = 4;

static double significant_diagonal(const Front *front, int32_t j) {
  int32_t row = front->rows[j];
  return without_noise(panel_column(front, j)[j] + front->ldl->matrix.diagonal[row],
                       diagonal_noise(front->ldl, row, front->magnitudes[j]));
}

/* Sets blocking[i] to 1 for each update row that keeps a column from being a pivot, else to 0, and
 * returns how many do. */
static int32_t find_blocking_rows(const Front *front, double *own, double *blocking) {
  int32_t summed = front->summed, count = 0;
  for (int32_t j = front->done; j < summed; j++) own[j] = fabs(significant_diagonal(front, j));
  for (int32_t i = summed; i < front->order; i++) blocking[i] = 0;
  for (int32_t j = front->done; j < summed; j++) {
    const double *column = panel_column(front, j);
    for (int32_t i = j + 1; i < summed; i++) {
      own[j] = larger(own[j], fabs(column[i]));
      own[i] = larger(own[i], fabs(column[i]));
    }
    double bound = larger(OFF_DIAGONAL_NOISE, own[j] * front->ldl->growth_limit / PAIR_MARGIN);
    for (int32_t i = summed; i < front->order; i++) {
      if (fabs(column[i]) > bound) blocking[i] = 1;
    }
  }
  for (int32_t i = summed; i < front->order; i++) count += blocking[i] != 0;
  return count;
}

/* Returns the column before `end` with which to clear a row, or -1 if the row is clear. */
static int32_t choose_kept(const Front *front, int32_t row, int32_t end, double *entries) {
  double largest = 0, best = -1;
  for (int32_t j = front->done; j < end; j++) {
    largest = larger(largest, entries[j] = fabs(panel_column(front, j)[row]));
  }
  int32_t kept = -1;
  for (int32_t j = front->done; largest > OFF_DIAGONAL_NOISE && j < end; j++) {
    if (entries[j] < MIXING_THRESHOLD * largest) continue;
    double merit = entries[j] * entries[j] / (front->magnitudes[j] + SQUARED_NOISE);
    if (merit > best) {
      best = merit;
      kept = j;
    }
  }
  return kept;
}

/* Subtracts a x from the given rows of a column. */
INLINE void subtract_rows(double *column, double a, const double *x, int32_t i, int32_t end) {
  for (; i + WIDTH <= end; i += WIDTH) store(column + i, load(column + i) - load(x + i) * a);
  for (; i < end; i++) column[i] -= a * x[i];
}

/* Clears a row in the delayed columns before `kept`, by subtracting l[j] times that column from
 * column j, and likewise for their rows. Returns the flops. */
static double clear_row(Front *front, int32_t row, int32_t kept, double *l, double *w) {
  const double *source = panel_column(front, kept);
  double diagonal = significant_diagonal(front, kept), flops = 0;
  for (int32_t j = front->done; j < kept; j++) {
    double *column = panel_column(front, j);
    l[j] = column[row] / source[row];
    w[j] = column[kept] - 0.5 * l[j] * diagonal;
    /* The kept column's error is inherited, but not added: along a chain that would compound. */
    double terms = fabs(l[j]) * (fabs(l[j] * diagonal) + 2 * fabs(column[kept]));
    front->magnitudes[j] =
        larger(front->magnitudes[j] + terms, l[j] * l[j] * front->magnitudes[kept]);
    column[kept] -= l[j] * diagonal;
  }
  for (int32_t j = front->done; j < kept; j++) {
    double *column = panel_column(front, j);
    if (w[j] != 0) {
      subtract_rows(column, w[j], l, j, kept);
      flops += 2.0 * (kept - j);
    }
    if (l[j] != 0) {
      subtract_rows(column, l[j], w, j, kept);
      subtract_rows(column, l[j], source, kept + 1, front->order);
      column[row] = 0;
      flops += 2.0 * (front->order - j);
    }
  }
  return flops;
}

static size_t mixing_bytes(int32_t delayed, int32_t steps) {
  return sizeof(Mixing) + sizeof(double) * (size_t)delayed * (size_t)steps;
}

/* Frees what it can of the delayed columns, and moves the others to their end. Returns the steps,
 * in scratch memory, or NULL if it made none or the factorization is to stop. */
static Mixing *mix_delayed(Front *front) {
  int32_t first = front->done, delayed = front->summed - first;
  if (delayed < CROWD) return NULL;
  front->worker->summary.flops +=
      (double)delayed * front->order; /* to test them and hand them on */
  if (!front->ldl->mix) return NULL;
  double *work = front->trials[0], *blocking = front->trials[1];
  int32_t most_steps = find_blocking_rows(front, work, blocking);

  /* The steps run at a fraction of the speed of a factorization, so they must free enough. */
  if (2 * delayed < 3 * most_steps + CROWD) return NULL;
  Mixing *mixing = arena_take(&front->worker->scratch, mixing_bytes(delayed, most_steps));
  if (!mixing) return stop(front->ldl, LDL_NO_MEMORY), NULL;
  *mixing = (Mixing){.delayed = delayed};
  for (int32_t row = front->summed; row < front->order; row++) {
    int32_t last = front->summed - 1 - mixing->steps;
    int32_t kept = blocking[row] == 0 ? -1 : choose_kept(front, row, last + 1, work);
    if (kept < 0) continue;
    exchange(front, kept, last);
    double *l = mixing->multipliers;
    for (int32_t step = 0; step < mixing->steps; step++, l += delayed) {
      swap_numbers(l + (kept - first), l + (last - first));
    }
    /* The summed rows of `blocking` are free, and take the multipliers. */
    double flops = clear_row(front, row, last, blocking, work);
    memcpy(l, blocking + first, sizeof(double) * (size_t)(last - first));
    mixing->steps++;
    front->worker->summary.flops += flops;
    if (!worker_advance(front->worker, 8 * flops + 100.0 * delayed)) return NULL;
  }
  exchange_in_factor(front);
  return mixing->steps > 0 ? mixing : NULL;
}

/* Moves the steps to the factors. */
static bool keep_mixing(Front *front, TaskStorage *storage, int32_t number, const Mixing *mixing) {
  size_t bytes = mixing_bytes(mixing->delayed, mixing->steps);
  Mixing *kept = arena_take(&storage->factors, bytes);
  if (!kept) return stop(front->ldl, LDL_NO_MEMORY);
  front->ldl->mixings[number] = memcpy(kept, mixing, bytes);
  front->worker->summary.mixed += mixing->steps;
  front->worker->summary.entries += (int64_t)mixing->delayed * mixing->steps;
  return true;
}

#endif
