/* A front with one pivot and no children is a column of the matrix: nothing needs assembling.
 * Slacks, controls and inequalities make many of them. */
#ifndef TILLER_LEAF_H
#define TILLER_LEAF_H

#include "contribution.h"
#include "pivot.h"

/* Returns false if memory ran out, or, with nothing changed, if the front is not for this path. */
INLINE bool factor_leaf(Worker *worker, TaskStorage *storage, int32_t number) {
  Ldl *ldl = worker->ldl;
  const Node *node = &ldl->tree.nodes[number];
  const Matrix *matrix = &ldl->matrix;
  int32_t row = node->first_column, count = node->updates, start = matrix->column_start[row];
  if (node->pivots != 1 || node->first_child != NO_FRONT || count == 0 || count > WIDTH ||
      matrix->column_start[row + 1] - start != count) {
    return false;
  }
  uint32_t lanes = ~lanes_from(count);
  const double *entries = matrix->below + start;
  double pivot = matrix->diagonal[row], inverse = 1 / pivot;
  Vector column = load_lanes(entries, lanes), multipliers = column * inverse;
  if (fabs(pivot) <= diagonal_noise(ldl, row, fabs(pivot)) ||
      !all_within(absolute(multipliers), ldl->growth_limit)) {
    return false;
  }
  double *columns = ARENA_ARRAY(&storage->factors, double, 1 + count);
  Contribution *contribution = push_contribution(worker, storage, node);
  if (!columns || !contribution) return stop(ldl, LDL_NO_MEMORY);
  columns[0] = inverse;
  store_lanes(columns + 1, multipliers, lanes);
  double *target = contribution->update_part;
  store_lanes(target, absolute(multipliers * column), lanes);
  for (int32_t j = 0; j < count; j++, lanes &= lanes - 1) {
    target += count - j;
    store_lanes(target, multipliers * -entries[j], lanes);
  }
  ldl->coupling[row] = 0;
  ldl->contributions[number] = contribution;
  ldl->factors[number] = (FrontFactor){columns, ldl->tree.rows + node->row_start, 1 + count, 1};
  worker->summary.negative += pivot < 0;
  return true;
}

#endif
