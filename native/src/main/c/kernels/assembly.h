/* Sums the matrix's entries and the children's contributions into a general front. */
#ifndef TILLER_ASSEMBLY_H
#define TILLER_ASSEMBLY_H

#include "front.h"

/* Splits the rows from `first` on into runs. A last run, of no lanes, marks the end. */
static void find_runs(const uint16_t *index, int32_t first, int32_t count, Run *run) {
  for (int32_t i = first; i < count; run++) {
    int32_t source = i, target = index[i];
    uint32_t lanes = 0;
    do {
      lanes |= 1u << (index[i++] - target);
    } while (i < count && index[i] - target < WIDTH &&
             (SPREADING_LOADS || index[i] - target == i - source));
    *run = (Run){source, target, lanes};
  }
  *run = (Run){.source = count};
}

enum { ASSEMBLY_LOOKAHEAD = 256 };

/* Up to this many rows are added one by one in less time than it takes to find their runs. */
enum { SHORT_CONTRIBUTION = 24 };

INLINE void add_run(double *target, const double *source, uint32_t lanes) {
  PREFETCH(source, ASSEMBLY_LOOKAHEAD);

  store_lanes(target, load_lanes(target, lanes) + load_spread(source, lanes), lanes);
}

/* Returns the first of the ascending indices that is at least the given one. */
static int32_t first_at_least(const uint16_t *index, int32_t count, int32_t bound) {
  int32_t low = 0;
  if (index[0] >= bound) return 0;
  while (low < count) {
    int32_t middle = (low + count) / 2;
    if (index[middle] < bound) {
      low = middle + 1;
    } else {
      count = middle;
    }
  }
  return low;
}

/* Adds what the children's update parts hold for the front's columns from `begin` to `end`. */
static void add_children(const Front *front, int32_t begin, int32_t end, Run *runs) {
  const Ldl *ldl = front->ldl;
  int32_t shift = front->inherited;
  FOR_EACH_CHILD(child, ldl, front->node) {
    const uint16_t *index = parent_indices(&ldl->tree, &ldl->tree.nodes[child]);
    int32_t count = ldl->tree.nodes[child].updates;
    const double *triangle = ldl->contributions[child]->update_part + count;
    int32_t j = first_at_least(index, count, begin - shift);
    if (j == count || index[j] + shift >= end) continue;
    if (count - j <= SHORT_CONTRIBUTION) {
      for (; j < count && index[j] + shift < end; j++) {
        const double *source = triangle + column_offset(count, j);
        double *target = front_column(front, index[j] + shift) + shift;
        for (int32_t i = j; i < count; i++) target[index[i]] += source[i];
      }
      continue;
    }
    find_runs(index, j, count, runs);
    for (const Run *head = runs; j < count && index[j] + shift < end; j++) {
      const double *source = triangle + column_offset(count, j);
      double *target = front_column(front, index[j] + shift) + shift;
      head += head[1].source == j;
      add_run(target + index[j], source + j, head->lanes >> (index[j] - head->target));
      for (const Run *run = head + 1; run->lanes; run++) {
        add_run(target + run->target, source + run->source, run->lanes);
      }
    }
  }
}

/* Places a child's delayed columns from the given one on. No other child has entries in them. */
static void place_delayed(Front *front, int32_t child, int32_t first) {
  const Ldl *ldl = front->ldl;
  const Contribution *contribution = ldl->contributions[child];
  const FrontFactor *factor = &ldl->factors[child];
  const Node *node = &ldl->tree.nodes[child];
  const uint16_t *index = parent_indices(&ldl->tree, node);
  int32_t delayed = contribution->delayed;
  const double *source = contribution->delayed_part + delayed;
  for (int32_t j = 0; j < delayed; j++) {
    front->rows[first + j] = factor->rows[factor->eliminated + j];
    front->magnitudes[first + j] = contribution->delayed_part[j];
    double *target = panel_column(front, first + j);
    for (int32_t i = j; i < delayed; i++) target[first + i] = *source++;
    for (int32_t i = 0; i < node->updates; i++) target[front->inherited + index[i]] = *source++;
  }
}

/* Sets the rows and their magnitudes, and the delayed columns, which must be zero so far. */
static void assemble_rows(Front *front) {
  const Ldl *ldl = front->ldl;
  const Node *node = front->node;
  memcpy(front->rows + front->inherited, ldl->tree.rows + node->row_start,
         sizeof(int32_t) * (size_t)(node->pivots + node->updates));
  memset(front->magnitudes - front->padding, 0, sizeof(Vector) * (size_t)front->groups);
  double *magnitudes = front->magnitudes + front->inherited;
  for (int32_t j = 0; j < node->pivots; j++) {
    magnitudes[j] = fabs(ldl->matrix.diagonal[node->first_column + j]);
  }
  int32_t placed = 0;
  FOR_EACH_CHILD(child, ldl, node) {
    const Contribution *contribution = ldl->contributions[child];
    const uint16_t *index = parent_indices(&ldl->tree, &ldl->tree.nodes[child]);
    for (int32_t i = 0; i < ldl->tree.nodes[child].updates; i++) {
      magnitudes[index[i]] += contribution->update_part[i];
    }
    if (contribution->delayed) place_delayed(front, child, placed);
    placed += contribution->delayed;
  }
}

static void clear_columns(const Front *front, int32_t begin, int32_t end) {
  int64_t first = trapezoid(front->order, begin);
  memset(front->panel + first, 0, sizeof(double) * (size_t)(trapezoid(front->order, end) - first));
}

enum { ASSEMBLY_COLUMNS = 64 };

static void assemble_columns(void *context, int job, int thread) {
  const Front *front = context;
  const Matrix *matrix = &front->ldl->matrix;
  Worker *worker = front->worker + thread;
  int32_t shift = front->inherited, first = front->node->first_column - shift;
  int32_t begin = shift + job * ASSEMBLY_COLUMNS;
  int32_t end = least(begin + ASSEMBLY_COLUMNS, front->summed);
  if (!worker_advance(worker, 30.0 * (end - begin) * front->order)) return;
  clear_columns(front, begin, end);

  const uint16_t *row = front->ldl->tree.front_row;
  for (int32_t j = begin, e = matrix->column_start[first + begin]; j < end; j++) {
    double *column = panel_column(front, j) + shift;
    for (; e < matrix->column_start[first + j + 1]; e++) column[row[e]] = matrix->below[e];
  }
  add_children(front, begin, end, worker->runs);
}

/* Assembles the summed columns. The others wait until the first product has written them. */
static void assemble_panel(Front *front) {
  if (front->inherited) clear_columns(front, 0, front->inherited);
  assemble_rows(front);
  int jobs = (front->node->pivots + ASSEMBLY_COLUMNS - 1) / ASSEMBLY_COLUMNS;
  pool_run(front->pool, (Batch){assemble_columns, NULL, front, jobs});
}

#endif
