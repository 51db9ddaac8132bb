/* Fronts of a few vectors' height: nearly all the fronts of a network or a trajectory. A column is
 * held in registers, the front in squares on the call stack, and a set of rows in the bits of a
 * word. Rows are ordered as in front.h. A front that may hold a zero pivot is left to the general
 * code. */
#ifndef TILLER_SMALL_FRONT_H
#define TILLER_SMALL_FRONT_H

#include "contribution.h"
#include "pivot.h"

enum { SMALL_VECTORS = 4, SMALL_ORDER = SMALL_VECTORS * WIDTH };

/* The columns of a contribution that are summed at a time. Such a tile may reach past the front's
 * last row and column, into numbers that are never stored. */
enum { SMALL_TILE = 4, SMALL_ROOM = (SMALL_ORDER + SMALL_TILE) * SMALL_ORDER };

/* A front touches a little of many arrays, which are too many streams for a hardware prefetcher. So
 * it asks for the entries, and the rows, this far on. */
enum { STREAM_LOOKAHEAD = 256, ROW_LOOKAHEAD = 64 };

/* In these functions `height`, the vectors in a column, is a constant at each call. */
#define FOR_EACH_VECTOR(v, from) UNROLLED for (int v = from; v < height; v++)

typedef struct {
  _Alignas(CACHE_LINE) double entries[SMALL_ROOM]; /* as assembled */
  double multipliers[SMALL_ROOM];                  /* L */
  double weights[SMALL_ROOM];                      /* L D */
  double magnitudes[SMALL_ORDER];
  double inverse[SMALL_ORDER]; /* the diagonal of the inverse of D */
  Ldl *ldl;
  int32_t order, inherited, summed;
  int32_t negative, searched;
  const int32_t *rows; /* the analysis's list, until a delay or an exchange calls for a copy */
  int32_t copied_rows[SMALL_ORDER];
} SmallFront;

INLINE int32_t at(int32_t row, int32_t column, int height) { return column * height * WIDTH + row; }

INLINE uint32_t rows_from(int32_t row) { return (uint32_t)(~(uint64_t)0 << row); }

/* Adds consecutive numbers to the given rows of a column, and returns where they end. */
INLINE const double *add_to_rows(double *column, const double *source, uint32_t rows) {
  for (; rows; rows &= rows - 1) column[__builtin_ctz(rows)] += *source++;
  return source;
}

/* Adds a part of a contribution: the magnitudes of `columns`, and then those columns. */
INLINE void add_part(SmallFront *front, const double *source, uint32_t columns, uint32_t below,
                     int height) {
  source = add_to_rows(front->magnitudes, source, columns);
  for (; columns; columns &= columns - 1) {
    double *column = front->entries + at(0, __builtin_ctz(columns), height);
    source = add_to_rows(column, source, columns | below);
  }
}

INLINE void prefetch_rows(const Ldl *ldl, const Node *node) {
  int64_t row = (int64_t)node->first_column + ROW_LOOKAHEAD;
  PREFETCH(ldl->matrix.diagonal, row);
  PREFETCH(ldl->matrix.column_start, row);
  PREFETCH(ldl->coupling, row);
  PREFETCH(ldl->tree.rows, node->row_start + 2 * ROW_LOOKAHEAD);
  PREFETCH(node, ROW_LOOKAHEAD / 4);
}

INLINE void assemble_small(SmallFront *front, const Node *node, int height) {
  const Ldl *ldl = front->ldl;
  const Matrix *matrix = &ldl->matrix;
  int32_t shift = front->inherited, first = node->first_column;
  UNROLLED for (int group = 0; group < height; group++) {
    UNROLLED for (int j = group * WIDTH; j < (group + 1) * WIDTH; j++) {
      FOR_EACH_VECTOR(v, 0) store(front->entries + at(v * WIDTH, j, height), splat(0));
    }
  }
  prefetch_rows(ldl, node);
  uint32_t own = rows_from(shift) & ~rows_from(front->summed);
  FOR_EACH_VECTOR(v, 0) {
    Vector given = load_lanes(matrix->diagonal + first - shift + v * WIDTH, own >> v * WIDTH);
    store(front->magnitudes + v * WIDTH, absolute(given));
  }
  double *corner = front->entries + at(shift, shift, height);
  const double *below = matrix->below;
  const uint16_t *row = ldl->tree.front_row;
  const int32_t *column = matrix->column;
  int32_t e = matrix->column_start[first], end = matrix->column_start[first + node->pivots];
  UNROLLED for (int v = 0; v < 2 * height; v++) PREFETCH(below + e, STREAM_LOOKAHEAD + v * 8);
  PREFETCH(row + e, STREAM_LOOKAHEAD);
  PREFETCH(column + e, STREAM_LOOKAHEAD);
  for (; e < end; e++) corner[at(row[e], column[e] - first, height)] = below[e];
  int32_t placed = 0;
  FOR_EACH_CHILD(child, ldl, node) {
    const Contribution *contribution = ldl->contributions[child];
    uint32_t rows = ldl->tree.nodes[child].parent_rows << shift;
    add_part(front, contribution->update_part, rows, 0, height);
    if (contribution->delayed) {
      uint32_t delayed = ~rows_from(contribution->delayed) << placed;
      add_part(front, contribution->delayed_part, delayed, rows, height);
      const FrontFactor *factor = &ldl->factors[child];
      for (int32_t j = 0; j < contribution->delayed; j++) {
        front->copied_rows[placed++] = factor->rows[factor->eliminated + j];
      }
    }
  }
}

/* Gives a column as the first `done` pivots leave it. */
INLINE void small_column(const SmallFront *front, int32_t j, int32_t done, Vector *column,
                         int height) {
  FOR_EACH_VECTOR(v, 0) column[v] = load(front->entries + at(v * WIDTH, j, height));
  for (int32_t p = 0; p < done; p++) {
    Vector weight = splat(front->weights[at(j, p, height)]);
    FOR_EACH_VECTOR(v, 0) {
      column[v] -= load(front->multipliers + at(v * WIDTH, p, height)) * weight;
    }
  }
}

/* Brings a summed column up to date, also among the weights, and returns its diagonal entry. */
INLINE double small_candidate(SmallFront *front, int32_t j, int32_t done, Vector *column,
                              double *noise, int height) {
  double *weights = front->weights + at(0, j, height);
  small_column(front, j, done, column, height);
  FOR_EACH_VECTOR(v, 0) store(weights + v * WIDTH, column[v]);
  *noise = diagonal_noise(front->ldl, front->rows[j], front->magnitudes[j]);
  return without_noise(weights[j] + front->ldl->matrix.diagonal[front->rows[j]], *noise);
}

/* Clears a column of L above the given row, and returns its largest entries. */
INLINE Vector trim(Vector *multipliers, int32_t first_row, int height) {
  Vector largest = splat(0);
  FOR_EACH_VECTOR(v, 0) {
    multipliers[v] = keep(multipliers[v], rows_from(first_row) >> v * WIDTH);
    largest = maximum(largest, absolute(multipliers[v]));
  }
  return largest;
}

INLINE void accept(SmallFront *front, int32_t p, const Vector *multipliers, const Vector *column,
                   int height) {
  FOR_EACH_VECTOR(v, 0) {
    double *magnitudes = front->magnitudes + v * WIDTH;
    store(front->multipliers + at(v * WIDTH, p, height), multipliers[v]);
    store(magnitudes, load(magnitudes) + absolute(multipliers[v] * column[v]));
  }
}

INLINE void record_small(SmallFront *front, int32_t p, double inverse, double coupling) {
  front->inverse[p] = inverse;
  front->ldl->coupling[front->rows[p]] = coupling;
}

/* Tries column p with the next, or alone, and returns how many pivots it took. */
INLINE int take_small_pivot(SmallFront *front, int32_t p, int32_t end, int height) {
  Ldl *ldl = front->ldl;
  Vector column[SMALL_VECTORS], next[SMALL_VECTORS], first[SMALL_VECTORS], second[SMALL_VECTORS];
  double noise, next_noise;
  Pair d = {.first = small_candidate(front, p, p, column, &noise, height)};
  if (p + 1 < end && is_dwarfed(d.first, d.off = front->weights[at(p + 1, p, height)])) {
    d.second = small_candidate(front, p + 1, p, next, &next_noise, height);
    Pair inverse = invert(d);
    FOR_EACH_VECTOR(v, 0) {
      first[v] = column[v] * inverse.first + next[v] * inverse.off;
      second[v] = column[v] * inverse.off + next[v] * inverse.second;
    }
    Vector growth = maximum(trim(first, p + 2, height), trim(second, p + 2, height));
    if (is_clearly_indefinite(d) && is_significant_off(d.off, noise, next_noise) &&
        all_within(growth, ldl->growth_limit)) {
      accept(front, p, first, column, height);
      accept(front, p + 1, second, next, height);
      record_small(front, p, inverse.first, inverse.off);
      record_small(front, p + 1, inverse.second, 0);
      front->negative++;
      return 2;
    }
  }
  double inverse = 1 / d.first;
  FOR_EACH_VECTOR(v, 0) first[v] = column[v] * inverse;
  if (d.first == 0 || !all_within(trim(first, p + 1, height), ldl->growth_limit)) return 0;
  accept(front, p, first, column, height);
  record_small(front, p, inverse, 0);
  front->negative += d.first < 0;
  return 1;
}

/* Exchanges two summed rows, i before j, and their columns. */
static void exchange_small(SmallFront *front, int32_t done, int32_t i, int32_t j, int height) {
  double *a = front->entries;
  for (int32_t k = 0; k < done; k++) {
    swap_numbers(front->multipliers + at(i, k, height), front->multipliers + at(j, k, height));
    swap_numbers(front->weights + at(i, k, height), front->weights + at(j, k, height));
  }
  for (int32_t k = done; k < i; k++) swap_numbers(a + at(i, k, height), a + at(j, k, height));
  swap_numbers(a + at(i, i, height), a + at(j, j, height));
  for (int32_t k = i + 1; k < j; k++) swap_numbers(a + at(k, i, height), a + at(j, k, height));
  for (int32_t k = j + 1; k < front->order; k++) {
    swap_numbers(a + at(k, i, height), a + at(k, j, height));
  }
  swap_numbers(front->magnitudes + i, front->magnitudes + j);
  if (front->rows != front->copied_rows) {
    front->rows = memcpy(front->copied_rows, front->rows, sizeof(int32_t) * (size_t)front->order);
  }
  swap_rows(front->copied_rows + i, front->copied_rows + j);
}

/* Returns the row, from p + 1 to `end`, of the largest entry in a column that failed. */
INLINE int32_t largest_row(const double *column, int32_t p, int32_t end, int height) {
  uint32_t rows = rows_from(p + 1) & ~rows_from(end), found = 0;
  Vector sizes[SMALL_VECTORS], largest = splat(0);
  FOR_EACH_VECTOR(v, 0) {
    sizes[v] = absolute(keep(load(column + v * WIDTH), rows >> v * WIDTH));
    largest = maximum(sizes[v], largest);
  }
  double top = lane_maximum(largest);
  FOR_EACH_VECTOR(v, 0) found |= lanes_equal(sizes[v], top) << v * WIDTH;
  return found & rows ? __builtin_ctz(found & rows) : p + 1;
}

/* A column that fails is tried again beside its largest summed row, and then moved to the end.
 * Those at the end get another turn if a pivot has been taken since. Returns the number of pivots,
 * or -1 if a column may be zero. */
INLINE int32_t eliminate_small(SmallFront *front, int height) {
  int32_t p = 0, end = front->summed, partnered = -1, first_failure = 0;
  while (p < end) {
    int taken = take_small_pivot(front, p, end, height);
    p += taken;
    if (__builtin_expect(!taken, 0)) {
      const double *column = front->weights + at(0, p, height);
      int32_t partner = partnered == p ? p + 1 : largest_row(column, p, end, height);
      front->searched++;
      if (partner > p + 1 && column[partner] != 0) {
        exchange_small(front, p, p + 1, partner, height);
        partnered = p;
        continue;
      }
      if (p + 1 == front->order ||
          fabs(column[largest_row(column, p, front->order, height)]) < SUSPECT) {
        return -1;
      }
      if (end == front->summed) first_failure = p;
      if (p < --end) exchange_small(front, p, p, end, height);
      partnered = -1;
    }
    if (p == end && p > first_failure) end = front->summed;
  }
  return p;
}

INLINE void store_rows(double *to, const Vector *column, uint32_t rows, int height) {
  FOR_EACH_VECTOR(v, 0) store_lanes(to + v * WIDTH, column[v], rows >> v * WIDTH);
}

/* Writes SMALL_TILE columns, or those before `end`, as the first `done` pivots leave them. The
 * target is the first one's place in a triangle, indexed by row. */
INLINE void write_strip(const SmallFront *front, int32_t done, int32_t first, int32_t end,
                        double *target, int height) {
  int32_t order = front->order;
  uint32_t rows = ~rows_from(order) >> first, triangle = ~0u;
  uint32_t present = ~rows_from(end) >> first;
  for (int32_t row = first; row < order; row += WIDTH, rows >>= WIDTH, triangle = 0) {
    Vector tile[SMALL_TILE];
    const double *multipliers = front->multipliers + row, *weights = front->weights + first;
    UNROLLED for (int c = 0; c < SMALL_TILE; c++) tile[c] =
        load(front->entries + at(row, first + c, height));
    for (int32_t k = 0; k < at(0, done, height); k += at(0, 1, height)) {
      Vector l = load(multipliers + k);
      UNROLLED for (int c = 0; c < SMALL_TILE; c++) tile[c] -= l * weights[k + c];
    }
    double *to = target + row;
    UNROLLED for (int c = 0; c < SMALL_TILE; c++) {
      uint32_t above = triangle & ((1u << c) - 1);
      store_lanes(to, tile[c], rows & ~above & -(present >> c & 1));
      to += order - first - c - 1;
    }
  }
}

/* Writes a part of the contribution: the magnitudes of some columns, and then the columns. */
INLINE void write_part(const SmallFront *front, int32_t done, int32_t begin, int32_t end,
                       double *target, int height) {
  Vector magnitudes[SMALL_VECTORS];
  FOR_EACH_VECTOR(v, 0) magnitudes[v] = load(front->magnitudes + v * WIDTH);
  store_rows(target - begin, magnitudes, rows_from(begin) & ~rows_from(end), height);
  target += end - 2 * begin;
  for (int32_t first = begin; first < end; first += SMALL_TILE) {
    write_strip(front, done, first, end, target, height);
    target += column_offset(front->order - first, SMALL_TILE);
  }
}

INLINE void write_factor(const SmallFront *front, int32_t done, double *target, int height) {
  uint32_t rows = ~rows_from(front->order);
  for (int32_t p = 0, order = front->order; p < done; p++) {
    Vector column[SMALL_VECTORS];
    FOR_EACH_VECTOR(v, 0) column[v] = load(front->multipliers + at(v * WIDTH, p, height));
    FOR_EACH_VECTOR(v, 0) PREFETCH(target, STREAM_LOOKAHEAD + v * WIDTH);
    store_rows(target, column, rows, height);
    target[p] = front->inverse[p];
    target += order - p - 1;
    rows &= rows - 1;
  }
}

INLINE bool factor_small_of_height(SmallFront *front, Worker *worker, TaskStorage *storage,
                                   int32_t number, int height) {
  const Node *node = &front->ldl->tree.nodes[number];
  assemble_small(front, node, height);
  int32_t done = eliminate_small(front, height), order = front->order;
  int32_t delayed = front->summed - done;
  if (done < 0 || (delayed && node->updates == 0)) return false;

  double *columns = ARENA_ARRAY(&storage->factors, double, trapezoid(order, done));
  Contribution *contribution = push_contribution(worker, storage, node);
  if (!columns || !contribution) return stop(front->ldl, LDL_NO_MEMORY);
  write_factor(front, done, columns, height);
  write_part(front, done, front->summed, order, contribution->update_part, height);
  if (delayed) {
    if (!push_delayed_part(worker, storage, node, contribution, delayed)) return false;
    write_part(front, done, done, front->summed, contribution->delayed_part, height);
  }
  const int32_t *rows = front->rows;
  if (rows == front->copied_rows) {
    int32_t *kept = ARENA_ARRAY(&storage->factors, int32_t, order);
    if (!kept) return stop(front->ldl, LDL_NO_MEMORY);
    rows = memcpy(kept, rows, sizeof(int32_t) * (size_t)order);
  }
  settle_contributions(worker, number, contribution);
  worker->summary.negative += front->negative;
  worker->summary.searched += front->searched;
  front->ldl->factors[number] = (FrontFactor){columns, rows, order, done};
  return true;
}

/* Returns false if memory ran out, or, with nothing changed that matters, if the front is not for
 * this path. */
static bool factor_small_front(Worker *worker, TaskStorage *storage, int32_t number,
                               int32_t inherited) {
  const Node *node = &worker->ldl->tree.nodes[number];
  SmallFront front;
  front.ldl = worker->ldl;
  front.inherited = inherited;
  front.summed = inherited + node->pivots;
  front.order = front.summed + node->updates;
  if (front.order > SMALL_ORDER) return false;
  front.negative = front.searched = 0;
  front.rows = front.ldl->tree.rows + node->row_start;
  if (inherited) {
    size_t bytes = sizeof(int32_t) * (size_t)(front.order - inherited);
    memcpy(front.copied_rows + inherited, front.rows, bytes);
    front.rows = front.copied_rows;
  }
  if (front.order <= WIDTH) return factor_small_of_height(&front, worker, storage, number, 1);
  if (front.order <= 2 * WIDTH) return factor_small_of_height(&front, worker, storage, number, 2);
  if (front.order <= 3 * WIDTH) return factor_small_of_height(&front, worker, storage, number, 3);
  return factor_small_of_height(&front, worker, storage, number, 4);
}

#endif
