/* A front of any size while it is being factored.
 *
 * Its rows are the pivots that its children delayed, its own pivots, and its update rows. With the
 * delayed ones first, the index maps of the analysis hold under any delays but for a shift.
 *
 * Pivots do not update the front one by one. Their columns of L and of L D gather in two packs,
 * laid out as the matrix product wants them, and a column is brought up to date from the packs when
 * its turn comes. When the packs are full, one product applies them to all that remains. */
#ifndef TILLER_FRONT_H
#define TILLER_FRONT_H

#include "contribution.h"

/* A tile of a product is TILE_VECTORS vectors by WIDTH columns, which fills the registers. */
enum { TILE_VECTORS = 3, PACK_DEPTH = 192 };

enum { LOGGED_EXCHANGES = 128 };

/* Fewer delayed pivots than this cost less to carry along than to get rid of. As in Fronts.java. */
enum { CROWD = 24 };

/* An exchange of rows that the first `done` columns of L have yet to make. */
typedef struct {
  int32_t done, i, j;
} Exchange;

typedef struct {
  Worker *worker;
  Ldl *ldl;
  const Node *node;
  Pool *pool;  /* NULL if one thread does all */
  int threads; /* in the pool */

  int32_t order;
  int32_t inherited; /* the pivots that the children delayed */
  int32_t summed;    /* the rows that may become pivots */
  int32_t done;      /* the pivots taken */
  int32_t *rows;
  double *panel;  /* the summed columns of the triangle, which become L */
  double *update; /* the other columns, inside the contribution */
  bool update_written;

  /* Rows form groups of WIDTH. The first is padded at its start, so the last is full. */
  int32_t padding, groups;
  double *magnitudes, *trials[2]; /* indexed by row, and aligned by group */
  int32_t packed, depth;          /* the pivots in the packs, and the room for them */
  double *multipliers, *weights;  /* the packs of L and L D: by group, then pivot, then lane */

  Exchange *exchanges;
  int exchange_count;
} Front;

INLINE int32_t group_of(const Front *front, int32_t row) {
  return (int32_t)((uint32_t)(row + front->padding) / WIDTH);
}

INLINE int32_t first_row(const Front *front, int32_t group) {
  return group * WIDTH - front->padding;
}

INLINE int64_t pack_index(const Front *front, int32_t group, int32_t pivot) {
  return ((int64_t)group * front->depth + pivot) * WIDTH;
}

/* Where a row starts in a pack. Its entries are WIDTH apart. */
INLINE int64_t pack_row(const Front *front, int32_t row) {
  return pack_index(front, group_of(front, row), 0) + (uint32_t)(row + front->padding) % WIDTH;
}

/* A summed column, indexed by row. */
INLINE double *panel_column(const Front *front, int32_t column) {
  return front->panel + column_offset(front->order, column);
}

/* Any column, indexed by row. */
INLINE double *front_column(const Front *front, int32_t column) {
  int32_t summed = front->summed;
  if (column < summed) return panel_column(front, column);
  return front->update + column_offset(front->order - summed, column - summed) - summed;
}

/* Sets tile[c][v] to the packed multipliers of group + v times the weights of column c. */
INLINE void multiply_tile(const Front *front, int32_t group, const double *const weights[WIDTH],
                          Vector tile[WIDTH][TILE_VECTORS], int height) {
  const double *multipliers = front->multipliers + pack_index(front, group, 0);
  int64_t stride = pack_index(front, 1, 0);
  /* Clang keeps the sums in registers only if they are local and the loops' bounds are literal. */
  Vector sums[WIDTH][TILE_VECTORS];
  UNROLLED for (int c = 0; c < WIDTH; c++) {
    UNROLLED for (int v = 0; v < TILE_VECTORS; v++) sums[c][v] = splat(0);
  }
  for (int64_t k = 0, end = (int64_t)front->packed * WIDTH; k < end; k += WIDTH) {
    Vector rows[TILE_VECTORS];
    UNROLLED for (int v = 0; v < TILE_VECTORS; v++) rows[v] =
        load(multipliers + (v < height ? v * stride : 0) + k);
    UNROLLED for (int c = 0; c < WIDTH; c++) {
      Vector weight = splat(weights[c][k]);
      UNROLLED for (int v = 0; v < TILE_VECTORS; v++) {
        if (v < height) sums[c][v] += rows[v] * weight;
      }
    }
  }
  UNROLLED for (int c = 0; c < WIDTH; c++) {
    UNROLLED for (int v = 0; v < TILE_VECTORS; v++) tile[c][v] = sums[c][v];
  }
}

/* Makes the next `count` columns of the packs pivots, and copies them to L. The arrays hold the
 * diagonal of the inverse of D, and its entries below that. */
static void commit_pivots(Front *front, int count, const double *inverse, const double *coupling) {
  for (int c = 0; c < count; c++) {
    int32_t pivot = front->done + c, group = group_of(front, pivot);
    int64_t index = pack_index(front, group, front->packed + c), stride = pack_index(front, 1, 0);
    double *column = panel_column(front, pivot), *magnitudes = front->magnitudes;
    const double *multipliers = front->multipliers, *weights = front->weights;
    for (int32_t row = first_row(front, group), order = front->order; row < order; row += WIDTH) {
      Vector l = load(multipliers + index);
      if (row < pivot) {
        store_lanes(column + row, l, lanes_from(pivot - row));
      } else {
        store(column + row, l);
      }
      store(magnitudes + row, load(magnitudes + row) + absolute(l * load(weights + index)));
      index += stride;
    }
    column[pivot] = inverse[c];
    front->ldl->coupling[front->rows[pivot]] = coupling[c];
  }
  front->done += count;
  front->packed += count;
}

#endif
