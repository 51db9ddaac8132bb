/* Passes that sum along the rows of the matrix. */
#ifndef TILLER_ROW_SUMS_H
#define TILLER_ROW_SUMS_H

#include "scales.h"

/* Sums over the rows: their norms, or with b and x their residuals. */
typedef struct {
  const Matrix *matrix;
  const double *b, *x;
  double *sums;
  _Atomic int64_t *largest_x;
} Summing;

static void merge_sums(const void *context) {
  const Summing *pass = context;
  const Tree *tree = pass->matrix->tree;
  const double *aliases = pass->sums + pass->matrix->order;
  for (int32_t a = 0; a < tree->alias_count; a++) pass->sums[tree->aliased[a]] += aliases[a];
}

static int64_t largest_sum(const void *context, Span span) {
  const double *sums = ((const Summing *)context)->sums;
  int64_t largest = 0;
  for (int32_t i = span.begin; i < span.end; i++) largest = larger_bits(largest, sums[i]);
  return largest;
}

static double sum_rows(Summing pass, Pool *pool, Step start, Step spread) {
  const Matrix *matrix = pass.matrix;
  memset(pass.sums + matrix->order, 0, sizeof(double) * (size_t)matrix->tree->alias_count);
  return from_bits(
      pass_scatter(pool, matrix->tree, (Scatter){start, spread, largest_sum, merge_sums}, &pass));
}

static int64_t scale_diagonal(const void *context, Span span) {
  const Summing *pass = context;
  const int16_t *power = pass->matrix->power;
  double *restrict diagonal = pass->matrix->diagonal, *restrict sums = pass->sums;
  for (int32_t i = span.begin; i < span.end; i++)
    sums[i] = fabs(diagonal[i] *= power_of_two(2 * power[i]));
  return 0;
}

static int64_t scale_below(const void *context, Span span) {
  const Matrix *matrix = ((const Summing *)context)->matrix;
  const int32_t *start = matrix->column_start, *row = matrix->row, *column = matrix->column;
  const int16_t *power = matrix->power;
  double *restrict below = matrix->below, *restrict sums = ((const Summing *)context)->sums;
  if (has_long_columns(matrix)) {
    for (int32_t j = span.begin; j < span.end; j++) {
      double sum = sums[j];
      for (int32_t e = start[j]; e < start[j + 1]; e++) {
        double size = fabs(below[e] *= power_of_two(power[row[e]] + power[j]));
        sums[row[e]] += size;
        sum += size;
      }
      sums[j] = sum;
    }
  } else {
    for (int32_t e = start[span.begin], end = start[span.end]; e < end; e++) {
      double size = fabs(below[e] *= power_of_two(power[row[e]] + power[column[e]]));
      sums[row[e]] += size;
      sums[column[e]] += size;
    }
  }
  return 0;
}

static bool matrix_scale(Matrix *matrix, Pool *pool, double *work) {
  scales_choose(matrix, pool, work);
  matrix->norm =
      sum_rows((Summing){.matrix = matrix, .sums = work}, pool, scale_diagonal, scale_below);
  return isfinite(matrix->norm);
}

static int64_t subtract_diagonal(const void *context, Span span) {
  const Summing *pass = context;
  const double *diagonal = pass->matrix->diagonal, *b = pass->b, *x = pass->x;
  double *restrict sums = pass->sums;
  int64_t largest = 0;
  for (int32_t i = span.begin; i < span.end; i++) {
    sums[i] = b[i] - diagonal[i] * x[i];
    largest = larger_bits(largest, x[i]);
  }
  report_bits(pass->largest_x, largest);
  return 0;
}

static int64_t subtract_below(const void *context, Span span) {
  const Summing *pass = context;
  const Matrix *matrix = pass->matrix;
  const int32_t *start = matrix->column_start, *row = matrix->row, *column = matrix->column;
  const double *below = matrix->below, *x = pass->x;
  double *restrict sums = pass->sums;
  if (has_long_columns(matrix)) {
    for (int32_t j = span.begin; j < span.end; j++) {
      double sum = 0;
      for (int32_t e = start[j]; e < start[j + 1]; e++) {
        sums[row[e]] -= below[e] * x[j];
        sum += below[e] * x[row[e]];
      }
      sums[j] -= sum;
    }
  } else {
    for (int32_t e = start[span.begin], end = start[span.end]; e < end; e++) {
      sums[row[e]] -= below[e] * x[column[e]];
      sums[column[e]] -= below[e] * x[row[e]];
    }
  }
  return 0;
}

static Norms matrix_residual(const Matrix *matrix, Pool *pool, const double *b, const double *x,
                             double *residual) {
  _Atomic int64_t largest_x = 0;
  Summing pass = {matrix, b, x, residual, &largest_x};
  double largest = sum_rows(pass, pool, subtract_diagonal, subtract_below);
  return (Norms){largest, from_bits(largest_x)};
}

#endif
