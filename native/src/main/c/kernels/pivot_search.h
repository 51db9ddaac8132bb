/* Threshold pivoting, for a column that could not be taken in its turn. The candidates are its
 * diagonal entry, the 2x2 block that it forms with its largest summed row, and that row's diagonal
 * entry (Duff and Reid, 1983). */
#ifndef TILLER_PIVOT_SEARCH_H
#define TILLER_PIVOT_SEARCH_H

#include "front.h"
#include "pivot.h"

/* A pivot with multipliers this small ends the search. Otherwise the best of the three is taken. */
static const double MODEST_GROWTH = 10;

/* A summed column, up to date. */
typedef struct {
  int32_t index;
  double diagonal, noise;
  double *entries; /* by row; zero on the diagonal and in the rows of pivots */
} Candidate;

static Candidate fetch_candidate(const Front *front, int32_t index, double *entries) {
  int32_t group = group_of(front, front->done);
  store(entries + first_row(front, group), splat(0));
  for (int32_t j = front->done; j < index; j++) entries[j] = panel_column(front, j)[index];
  memcpy(entries + index, panel_column(front, index) + index,
         sizeof(double) * (size_t)(front->order - index));
  const double *weights = front->weights + pack_row(front, index);
  for (int64_t end = (int64_t)front->packed * WIDTH; group < front->groups; group++) {
    const double *multipliers = front->multipliers + pack_index(front, group, 0);
    int32_t row = first_row(front, group);
    Vector sums[4] = {splat(0), splat(0), splat(0), splat(0)};
    int64_t k = 0;
    while (k + 4 * WIDTH <= end) {
      UNROLLED for (int s = 0; s < 4; s++, k += WIDTH) sums[s] +=
          load(multipliers + k) * weights[k];
    }
    for (; k < end; k += WIDTH) sums[0] += load(multipliers + k) * weights[k];
    Vector updated = load(entries + row) - ((sums[0] + sums[1]) + (sums[2] + sums[3]));
    store(entries + row, keep(updated, lanes_from(front->done - row)));
  }
  double noise = diagonal_noise(front->ldl, front->rows[index], front->magnitudes[index]);
  Candidate candidate = {
      index, without_noise(entries[index] + front->ldl->matrix.diagonal[front->rows[index]], noise),
      noise, entries};
  entries[index] = 0;
  return candidate;
}

/* The largest entry from the row of the next pivot to the given one. */
static double largest_before(const Front *front, const double *entries, int32_t end) {
  Vector largest = splat(0);
  for (int32_t row = first_row(front, group_of(front, front->done)); row < end; row += WIDTH) {
    largest = maximum(absolute(keep(load(entries + row), ~lanes_from(end - row))), largest);
  }
  return lane_maximum(largest);
}

/* Applies the logged exchanges to the finished columns of L, one column at a time. */
static void exchange_in_factor(Front *front) {
  const Exchange *first = front->exchanges, *end = first + front->exchange_count;
  for (int32_t k = 0; first < end; k++) {
    double *column = panel_column(front, k);
    while (first < end && first->done <= k) first++;
    for (const Exchange *e = first; e < end; e++) swap_numbers(column + e->i, column + e->j);
  }
  front->exchange_count = 0;
}

/* Exchanges two summed rows, i before j, and their columns. */
static void exchange(Front *front, int32_t i, int32_t j) {
  if (i == j) return;
  double *first = panel_column(front, i), *second = panel_column(front, j);
  if (front->exchange_count == LOGGED_EXCHANGES) exchange_in_factor(front);
  front->exchanges[front->exchange_count++] = (Exchange){front->done, i, j};
  for (int32_t k = front->done; k < i; k++)
    swap_numbers(panel_column(front, k) + i, panel_column(front, k) + j);
  swap_numbers(first + i, second + j);
  for (int32_t k = i + 1; k < j; k++) swap_numbers(first + k, panel_column(front, k) + j);
  for (int32_t k = j + 1; k < front->order; k++) swap_numbers(first + k, second + k);
  int64_t upper = pack_row(front, i), lower = pack_row(front, j);
  for (int64_t k = 0; k < (int64_t)front->packed * WIDTH; k += WIDTH) {
    swap_numbers(front->multipliers + upper + k, front->multipliers + lower + k);
    swap_numbers(front->weights + upper + k, front->weights + lower + k);
  }
  swap_numbers(front->magnitudes + i, front->magnitudes + j);
  swap_rows(front->rows + i, front->rows + j);
}

/* Packs the column `own` of L D, and the column a own + b other of L. */
static void pack_pivot(Front *front, int offset, const double *own, double a, const double *other,
                       double b) {
  for (int32_t group = group_of(front, front->done); group < front->groups; group++) {
    int64_t index = pack_index(front, group, front->packed + offset);
    int32_t row = first_row(front, group);
    store(front->weights + index, load(own + row));
    store(front->multipliers + index, load(own + row) * a + load(other + row) * b);
  }
}

/* An inverse of zero marks a zero pivot, whose column is dropped. */
static void take_single(Front *front, Candidate pivot, double inverse) {
  exchange(front, front->done, pivot.index);
  swap_numbers(pivot.entries + front->done, pivot.entries + pivot.index);
  pack_pivot(front, 0, pivot.entries, inverse, pivot.entries, 0);
  front->worker->summary.negative += inverse < 0;
  front->worker->summary.zero += inverse == 0;
  commit_pivots(front, 1, &inverse, &(double){0});
  front->packed -= inverse == 0; /* it updates nothing */
}

/* The first candidate is in place. Both have had the entry that couples them cleared. */
static void take_pair(Front *front, Candidate first, Candidate second, Pair d) {
  int32_t next = front->done + 1;
  exchange(front, next, second.index);
  swap_numbers(first.entries + next, first.entries + second.index);
  swap_numbers(second.entries + next, second.entries + second.index);
  Pair inverse = invert(d);
  pack_pivot(front, 0, first.entries, inverse.first, second.entries, inverse.off);
  pack_pivot(front, 1, second.entries, inverse.second, first.entries, inverse.off);
  front->worker->summary.negative += negative_eigenvalues(d);
  commit_pivots(front, 2, (double[]){inverse.first, inverse.second}, (double[]){inverse.off, 0});
}

static bool is_all_noise(const Front *front, Candidate column) {
  if (column.diagonal != 0) return false;
  for (int32_t i = front->done; i < front->order; i++) {
    double other = ZERO_DIAGONAL_NOISE * front->magnitudes[i];
    if (is_significant_off(column.entries[i], other, column.noise)) return false;
  }
  return true;
}

static double single_growth(Candidate column, double largest) {
  return column.diagonal != 0 ? largest / fabs(column.diagonal) : INFINITY;
}

/* A bound on the multipliers of a 2x2 pivot, from the largest other entries of its columns. */
static double pair_growth(Pair d, double first_largest, double second_largest) {
  return larger(fabs(d.second) * first_largest + fabs(d.off) * second_largest,
                fabs(d.off) * first_largest + fabs(d.first) * second_largest) /
         fabs(determinant(d));
}

/* Returns the summed row with the largest entry in a column, or the column's own if all are zero.
 */
static int32_t find_partner(const Front *front, Candidate column) {
  double largest = largest_before(front, column.entries, front->summed);
  for (int32_t i = front->done; largest > 0 && i < front->summed; i++) {
    if (fabs(column.entries[i]) == largest) return i;
  }
  return column.index;
}

/* Looks for a pivot by way of the next column, and returns whether it took one. */
static bool search_pivot(Front *front) {
  double limit = front->ldl->growth_limit, modest = limit < MODEST_GROWTH ? limit : MODEST_GROWTH;
  Candidate first = fetch_candidate(front, front->done, front->trials[0]);
  if (is_all_noise(front, first)) {
    take_single(front, first, 0);
    return true;
  }
  double largest = largest_before(front, first.entries, front->order);
  double alone = single_growth(first, largest);
  /* No mixing can free a column that only rounding errors hold back. */
  if (front->ldl->mix && alone > limit && largest <= OFF_DIAGONAL_NOISE) {
    take_single(front, first, 0);
    return true;
  }
  int32_t partner = alone <= modest ? first.index : find_partner(front, first);
  /* No block can pass if the update rows dwarf the rest of the column. The partner alone might, but
   * in a crowd that is better left to its own turn. */
  if (front->summed - front->done >= CROWD && alone > 2 * limit &&
      largest > 2 * limit * fabs(first.entries[partner])) {
    return false;
  }
  if (partner != first.index) {
    Candidate second = fetch_candidate(front, partner, front->trials[1]);
    Pair d = {first.diagonal, first.entries[partner], second.diagonal};
    first.entries[partner] = second.entries[first.index] = 0;
    double second_largest = largest_before(front, second.entries, front->order);
    double other = single_growth(second, larger(second_largest, fabs(d.off)));
    /* A nearly singular block is inverted with more error than its bound admits. */
    bool usable = fabs(determinant(d)) >= 0.5 * d.off * d.off &&
                  is_significant_off(d.off, first.noise, second.noise);
    double both =
        usable ? pair_growth(d, largest_before(front, first.entries, front->order), second_largest)
               : INFINITY;
    if (both <= limit && both < alone && (both <= modest || both < other)) {
      take_pair(front, first, second, d);
      return true;
    }
    first.entries[partner] = second.entries[first.index] = d.off;
    if (other <= limit && other < alone) {
      take_single(front, second, 1 / second.diagonal);
      return true;
    }
  }
  if (alone <= limit) take_single(front, first, 1 / first.diagonal);
  return alone <= limit;
}

/* Declares the next column zero. */
static void drop_column(Front *front) {
  take_single(front, fetch_candidate(front, front->done, front->trials[0]), 0);
}

#endif
