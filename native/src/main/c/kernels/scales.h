/* Chooses the scales of a matrix. They are powers of two, so only exponents are compared. */
#ifndef TILLER_SCALES_H
#define TILLER_SCALES_H

#include "../matrix.h"
#include "vector.h"

/* Keeps the product of two scales finite and normal. */
enum { LARGEST_POWER = 510 };

/* Below every exponent, even a scaled one. */
enum { NOTHING = -4096 };

typedef struct {
  const Matrix *matrix;
  int32_t *largest; /* exponent in each row */
  int16_t *power;   /* of each row's scale after the first step */
} Choice;

/* That of zero is so low that no scale lifts it to -LARGEST_POWER. */
static inline int32_t exponent(double x) {
  return (int32_t)(magnitude_bits(x) >> MANTISSA_BITS) - EXPONENT_BIAS;
}

/* The power of the scale that undoes an exponent. */
static inline int32_t undo(int32_t size) {
  return greatest(-greatest(size, -LARGEST_POWER), -LARGEST_POWER);
}

static void merge_largest(const void *context) {
  const Choice *choice = context;
  const Tree *tree = choice->matrix->tree;
  int32_t *largest = choice->largest, *aliases = largest + choice->matrix->order;
  for (int32_t a = 0; a < tree->alias_count; a++) {
    largest[tree->aliased[a]] = greatest(largest[tree->aliased[a]], aliases[a]);
  }
}

/* The first step is one of Ruiz's iteration, after which no entry exceeds 2. */

static int64_t start_down(const void *context, Span span) {
  const Choice *choice = context;
  const double *diagonal = choice->matrix->diagonal;
  for (int32_t i = span.begin; i < span.end; i++) choice->largest[i] = exponent(diagonal[i]);
  return 0;
}

static int64_t spread_down(const void *context, Span span) {
  const Matrix *matrix = ((const Choice *)context)->matrix;
  const int32_t *row = matrix->row, *column = matrix->column;
  int32_t *restrict largest = ((const Choice *)context)->largest;
  const double *below = matrix->below;
  for (int32_t e = matrix->column_start[span.begin], end = matrix->column_start[span.end]; e < end;
       e++) {
    int32_t size = exponent(below[e]);
    largest[row[e]] = greatest(largest[row[e]], size);
    largest[column[e]] = greatest(largest[column[e]], size);
  }
  return 0;
}

static int64_t spread_down_columns(const void *context, Span span) {
  const Matrix *matrix = ((const Choice *)context)->matrix;
  const int32_t *start = matrix->column_start, *row = matrix->row;
  const double *below = matrix->below;
  int32_t *restrict largest = ((const Choice *)context)->largest;
  for (int32_t j = span.begin; j < span.end; j++) {
    int32_t own = largest[j];
    for (int32_t e = start[j], end = start[j + 1]; e < end; e++) {
      int32_t size = exponent(below[e]);
      largest[row[e]] = greatest(largest[row[e]], size);
      own = greatest(own, size);
    }
    largest[j] = own;
  }
  return 0;
}

static int64_t finish_down(const void *context, Span span) {
  const Choice *choice = context;
  for (int32_t i = span.begin; i < span.end; i++)
    choice->power[i] = (int16_t)undo((choice->largest[i] + 1) >> 1);
  return 0;
}

/* The second raises each row in turn until an entry of it is near 1. No entry shrinks, so one sweep
 * does what would take Ruiz's iteration one for each halving of the exponents. */

static int64_t start_up(const void *context, Span span) {
  const Choice *choice = context;
  const double *diagonal = choice->matrix->diagonal;
  for (int32_t i = span.begin; i < span.end; i++)
    choice->largest[i] = (exponent(diagonal[i]) + 1) >> 1;
  return 0;
}

static int64_t spread_up(const void *context, Span span) {
  const Choice *choice = context;
  const Matrix *matrix = choice->matrix;
  const int32_t *row = matrix->row, *column = matrix->column;
  const int16_t *power = choice->power;
  const double *below = matrix->below;
  int32_t *restrict largest = choice->largest;
  int32_t first = matrix->column_start[span.begin], end = matrix->column_start[span.end];
  /* A column meets the later rows with their old scales, and then they meet it with its new one. */
  for (int32_t e = first; e < end; e++) {
    largest[column[e]] = greatest(largest[column[e]], exponent(below[e]) + power[row[e]]);
  }
  for (int32_t e = first; e < end; e++) {
    largest[row[e]] = greatest(largest[row[e]], exponent(below[e]) + undo(largest[column[e]]));
  }
  return 0;
}

static int64_t spread_up_columns(const void *context, Span span) {
  const Choice *choice = context;
  const int32_t *start = choice->matrix->column_start, *row = choice->matrix->row;
  const int16_t *power = choice->power;
  const double *below = choice->matrix->below;
  int32_t *restrict largest = choice->largest;
  for (int32_t j = span.begin; j < span.end; j++) {
    int32_t own = largest[j], end = start[j + 1];
    for (int32_t e = start[j]; e < end; e++)
      own = greatest(own, exponent(below[e]) + power[row[e]]);
    largest[j] = own;
    for (int32_t e = start[j]; e < end; e++) {
      largest[row[e]] = greatest(largest[row[e]], exponent(below[e]) + undo(own));
    }
  }
  return 0;
}

static int64_t finish_up(const void *context, Span span) {
  const Choice *choice = context;
  int16_t *power = choice->matrix->power;
  for (int32_t i = span.begin; i < span.end; i++) {
    /* A row beyond the reach of any scale is as good as empty. */
    power[i] = (int16_t)(choice->largest[i] >= -LARGEST_POWER ? undo(choice->largest[i]) : 0);
  }
  return 0;
}

static void run_choice(const Choice *choice, Pool *pool, Scatter scatter) {
  const Tree *tree = choice->matrix->tree;
  for (int32_t a = 0; a < tree->alias_count; a++)
    choice->largest[choice->matrix->order + a] = NOTHING;
  pass_scatter(pool, tree, scatter, choice);
}

/* Sets the scales for the present values. */
static void scales_choose(Matrix *matrix, Pool *pool, void *work) {
  const Tree *tree = matrix->tree;
  int32_t order = matrix->order;
  bool by_columns = has_long_columns(matrix);
  Choice choice = {matrix, work, (int16_t *)((int32_t *)work + order + tree->alias_count)};
  run_choice(&choice, pool,
             (Scatter){start_down, by_columns ? spread_down_columns : spread_down, finish_down,
                       merge_largest});
  for (int32_t a = 0; a < tree->alias_count; a++)
    choice.power[order + a] = choice.power[tree->aliased[a]];
  run_choice(
      &choice, pool,
      (Scatter){start_up, by_columns ? spread_up_columns : spread_up, finish_up, merge_largest});
  for (int32_t a = 0; a < tree->alias_count; a++)
    matrix->power[order + a] = matrix->power[tree->aliased[a]];
}

#endif
