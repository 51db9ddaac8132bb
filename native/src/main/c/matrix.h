/* The permuted matrix K, held as S K S with a diagonal S of powers of two that brings the largest
 * entry of each row near 1. */
#ifndef TILLER_MATRIX_H
#define TILLER_MATRIX_H

#include "pass.h"

typedef struct {
  int32_t slot, entry;
} Duplicate;

typedef struct {
  int32_t order;
  const Tree *tree;
  /* Slots are the diagonal and then the entries below it. Each takes one of the caller's entries,
   * or NO_ENTRY, and the diagonal a second one. Other duplicates are added afterwards. */
  int32_t *source, *second_source;
  int32_t duplicate_count;
  Duplicate *duplicates;
  double *diagonal;
  /* The entries below the diagonal, by columns. Loops over all of them use `column`, because the
   * ends of short columns are branches that no processor predicts. Rows have their aliases. */
  int32_t below_count;
  int32_t *column_start, *row, *column;
  double *below;  /* follows `diagonal` in memory */
  int16_t *power; /* of each scale, with the aliases */
  double norm;    /* the largest absolute row sum */
} Matrix;

/* From this mean length on, a sum kept in a register repays the branch at the end of a column. */
enum { LONG_COLUMN = 8 };

static inline bool has_long_columns(const Matrix *matrix) {
  return matrix->below_count / LONG_COLUMN >= matrix->order;
}

/* The tree must have been scheduled. */
bool matrix_create(Matrix *matrix, const LdlStructure *structure, const Tree *tree, Arena *arena);
void matrix_set_values(Matrix *matrix, Pool *pool, const double *values);

/* Largest magnitudes, each NaN if there is one. */
typedef struct {
  double residual, solution;
} Norms;

#endif
