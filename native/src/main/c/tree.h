/* The assembly tree, and its division among threads. Fixed for the life of a factorization. */
#ifndef TILLER_TREE_H
#define TILLER_TREE_H

#include "arena.h"
#include "ldl.h"

enum { NO_FRONT = -1 };

/* Where a front leaves its contribution. Parent and child use different stacks, so that the parent
 * writes its own in place while it reads its children's. */
typedef enum { EVEN_STACK, ODD_STACK, HANDED_TO_TOP } Destination;

typedef struct {
  int32_t first_column, pivots, updates;
  int32_t first_child, next_sibling;
  uint32_t parent_rows;   /* bit i: the parent's row i is an update row; for small parents only */
  int64_t row_start : 56; /* in Tree.rows */
  uint64_t destination : 8;
} Node;

/* The columns from `begin` up to `end`. */
typedef struct {
  int32_t begin, end;
} Span;

/* Whole subtrees that one thread factors, or else the top of the tree above all of those. */
typedef struct {
  int32_t begin, end; /* in Tree.sequence */
  int32_t first_span, span_count;
  double cost;
  size_t factor_bytes, contribution_bytes[3]; /* predicted; the latter by Destination */
} Task;

typedef struct {
  int32_t front_count;
  int32_t largest_front;
  Node *nodes;
  int32_t *most_negative;
  int32_t *rows;          /* each front's pivots and update rows */
  uint16_t *parent_index; /* for each update row, its index among the parent's rows */
  uint16_t *front_row;    /* for each entry below the matrix's diagonal, its row in its front */

  int threads;       /* as many as pay */
  int task_count;    /* not counting the top, which follows them in `tasks` */
  Task *tasks;       /* the dearest first */
  Span *spans;       /* the pivots, task by task */
  int32_t *sequence; /* the fronts, task by task */

  /* In `rows`, a task names a pivot of the top by an alias of its own, from the matrix's order on.
   * So tasks that substitute at the same time write to different places. */
  int32_t alias_count;
  int32_t *aliased;
} Tree;

bool tree_create(Tree *tree, const LdlStructure *structure, Arena *arena);

/* Divides a new tree among at most this many threads. */
bool tree_schedule(Tree *tree, const LdlStructure *structure, int threads, Arena *arena);

/* The index of each of a front's update rows among its parent's rows. */
static inline uint16_t *parent_indices(const Tree *tree, const Node *node) {
  return tree->parent_index + (node->row_start - node->first_column);
}

/* Triangles are packed by columns. Entry (i, j) lies at column_offset(order, j) + i. */
static inline int64_t column_offset(int64_t order, int64_t column) {
  return (column * (2 * order - column - 1)) >> 1;
}

/* The entries in the first columns of a triangle. */
static inline int64_t trapezoid(int64_t order, int64_t columns) {
  return column_offset(order, columns) + columns;
}

/* Multiplications and additions: c (c + 2) for a pivot with c entries below it. */
static inline double front_flops(double pivots, double updates) {
  return pivots * (updates * (updates + pivots + 1) + (pivots - 1) * (2 * pivots + 5) * (1.0 / 6));
}

/* The time that a front takes, as the flops that a large matrix product would do in it. */
static inline double front_cost(double pivots, double updates) {
  return front_flops(pivots, updates) + 30 * (pivots + updates) * (pivots + updates) + 4000;
}

/* The cost from which threads share the work inside a front. */
static const double SHARED_FRONT_COST = 8e6;

#endif
