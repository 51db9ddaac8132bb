/* Takes up to WIDTH pivots in their turn, at the speed of a matrix product. They are chosen from
 * their diagonal block alone, and the multipliers are checked afterwards; the front changes only
 * for the pivots that pass. */
#ifndef TILLER_BLOCK_PIVOTS_H
#define TILLER_BLOCK_PIVOTS_H

#include "front.h"
#include "pivot.h"

/* The work from which threads share a block's rows. */
enum { SHARED_BLOCK_WORK = 16000 };

typedef struct {
  Front *front;
  int width;                    /* the columns on trial */
  const double *columns[WIDTH]; /* the last stands in for any beyond the width */
  const double *weights[WIDTH]; /* their rows in the pack */
  double lower[WIDTH][WIDTH];   /* L within the block, by columns */
  double inverse[WIDTH];        /* the diagonal of the inverse of D */
  double coupling[WIDTH];       /* its entry below the diagonal: not zero for the first of a pair */
  atomic_int passed;            /* the leading columns that have passed so far */
  int32_t first_shared, job_groups;
} PivotBlock;

/* Brings a tile of the block's columns up to date, into the free part of the weights. */
INLINE void update_block_tile(const PivotBlock *block, int32_t group, int height) {
  const Front *front = block->front;
  Vector tile[WIDTH][TILE_VECTORS];
  multiply_tile(front, group, block->weights, tile, height);
  UNROLLED for (int v = 0; v < height; v++) {
    int32_t row = first_row(front, group + v), above = front->done - row;
    double *target = front->weights + pack_index(front, group + v, front->packed);
    UNROLLED for (int c = 0; c < WIDTH; c++) {
      const double *source = block->columns[c] + row;
      Vector old = above + WIDTH > 0 ? load_lanes(source, lanes_from(above + c)) : load(source);
      store(target + c * WIDTH, old - tile[c][v]);
    }
  }
}

/* Updates one tile from this group on, and returns the group after it. */
static int32_t update_block_rows(const PivotBlock *block, int32_t group, int32_t end) {
  if (end - group >= 3) {
    update_block_tile(block, group, 3);
  } else if (end - group == 2) {
    update_block_tile(block, group, 2);
  } else {
    update_block_tile(block, group, 1);
  }
  return least(group + TILE_VECTORS, end);
}

/* Factors the diagonal block as far as it can, and returns how far that is. */
static int factor_diagonal_block(PivotBlock *block) {
  const Front *front = block->front;
  int width = block->width;
  const double *given = front->ldl->matrix.diagonal;
  const int32_t *rows = front->rows + front->done;
  uint32_t present = ~lanes_from(width);
  int32_t group = group_of(front, front->done), lane = front->done - first_row(front, group);
  const double *upper = front->weights + pack_index(front, group, front->packed) + lane;
  const double *rest = upper + pack_index(front, 1, 0) - WIDTH;
  uint32_t in_rest = lanes_from(WIDTH - lane);
  Vector a[WIDTH], magnitudes = load_lanes(front->magnitudes + front->done, present);
  UNROLLED for (int c = 0; c < WIDTH; c++) {
    a[c] = load_lanes(upper + c * WIDTH, present & ~in_rest) +
           load_lanes(rest + c * WIDTH, present & in_rest);
    store(block->lower[c], splat(0));
    block->inverse[c] = block->coupling[c] = 0;
  }
  int p = 0;
  while (p < width) {
    double noise = diagonal_noise(front->ldl, rows[p], magnitudes[p]), next_noise = 0;
    Pair d = {.first = without_noise(a[p][p] + given[rows[p]], noise)};
    bool dwarfed = p + 1 < width && is_dwarfed(d.first, d.off = a[p][p + 1]);
    if (dwarfed) {
      next_noise = diagonal_noise(front->ldl, rows[p + 1], magnitudes[p + 1]);
      d.second = without_noise(a[p + 1][p + 1] + given[rows[p + 1]], next_noise);
    }
    if (dwarfed && is_clearly_indefinite(d)) {
      if (!is_significant_off(d.off, noise, next_noise)) break;
      Pair inverse = invert(d);
      block->inverse[p] = inverse.first;
      block->coupling[p] = inverse.off;
      block->inverse[p + 1] = inverse.second;
      Vector first = keep(a[p] * inverse.first + a[p + 1] * inverse.off, ~3u << p);
      Vector second = keep(a[p] * inverse.off + a[p + 1] * inverse.second, ~3u << p);
      store(block->lower[p], first);
      store(block->lower[p + 1], second);
      magnitudes += absolute(first * a[p]) + absolute(second * a[p + 1]);
      for (int c = p + 2; c < width; c++) a[c] -= first * a[p][c] + second * a[p + 1][c];
      p += 2;
    } else {
      /* The last column waits for the next block if its partner may be there. */
      if (p == WIDTH - 1 && fabs(d.first) < 1e-3 * magnitudes[p] + 1e-6) break;
      if (d.first == 0) break;
      Vector multipliers = keep(a[p] * (block->inverse[p] = 1 / d.first), ~1u << p);
      store(block->lower[p], multipliers);
      magnitudes += absolute(multipliers * a[p]);
      for (int c = p + 1; c < width; c++) a[c] -= multipliers * a[p][c];
      p++;
    }
  }
  return p;
}

static void reject_from_first_excess(PivotBlock *block, const double *multipliers) {
  int c = 0;
  double limit = block->front->ldl->growth_limit;
  while (c < WIDTH && all_within(absolute(load(multipliers + c * WIDTH)), limit)) c++;
  if (c > 0 && block->coupling[c - 1] != 0) c--;
  int passed = atomic_load(&block->passed);
  while (c < passed && !atomic_compare_exchange_weak(&block->passed, &passed, c)) {
  }
}

/* Turns the updated columns into those of L D and L, for some groups of rows. */
static void solve_block_rows(PivotBlock *block, int32_t group, int32_t end) {
  const Front *front = block->front;
  for (; group < end; group++) {
    int64_t index = pack_index(front, group, front->packed);
    double *weights = front->weights + index, *multipliers = front->multipliers + index;
    int32_t above = front->done - first_row(front, group);
    Vector w[WIDTH], growth = splat(0);
    UNROLLED for (int c = 0; c < WIDTH; c++) {
      w[c] = load(weights + c * WIDTH);
      UNROLLED for (int p = 0; p < c; p++) w[c] -= w[p] * block->lower[p][c];
    }
    UNROLLED for (int c = 0; c < WIDTH; c++) {
      Vector l = w[c] * block->inverse[c];
      if (c > 0) l += w[c - 1] * block->coupling[c - 1];
      if (c + 1 < WIDTH) l += w[c + 1] * block->coupling[c];
      if (above + WIDTH > 0) l = keep(l, lanes_from(above + c + 1 + (block->coupling[c] != 0)));
      growth = maximum(growth, absolute(l));
      store(weights + c * WIDTH, w[c]);
      store(multipliers + c * WIDTH, l);
    }
    if (!all_within(growth, front->ldl->growth_limit)) reject_from_first_excess(block, multipliers);
  }
}

static void block_job(void *context, int job, int thread) {
  (void)thread;
  PivotBlock *block = context;
  int32_t group = block->first_shared + job * block->job_groups;
  int32_t end = least(group + block->job_groups, block->front->groups);
  while (group < end && atomic_load_explicit(&block->passed, memory_order_relaxed) > 0) {
    int32_t next = update_block_rows(block, group, end);
    solve_block_rows(block, group, next);
    group = next;
  }
}

static int count_negative(const PivotBlock *block, int count) {
  int negative = 0;
  for (int c = 0; c < count; c++) {
    bool pair = block->coupling[c] != 0;
    negative += pair || block->inverse[c] < 0;
    c += pair;
  }
  return negative;
}

/* Tries the next columns before `end`, and returns how many became pivots. */
static int take_block(Front *front, int32_t end) {
  PivotBlock block;
  block.front = front;
  block.width = least(WIDTH, end - front->done);
  for (int c = 0; c < WIDTH; c++) {
    int32_t column = front->done + least(c, block.width - 1);
    block.columns[c] = panel_column(front, column);
    block.weights[c] = front->weights + pack_row(front, column);
  }
  int32_t first = group_of(front, front->done);
  block.first_shared = update_block_rows(&block, first, front->groups);
  int passed = factor_diagonal_block(&block);
  if (passed == 0) return 0;
  atomic_init(&block.passed, passed);
  solve_block_rows(&block, first, block.first_shared);

  int32_t left = front->groups - block.first_shared;
  int jobs = left * WIDTH * (front->packed + 24) >= SHARED_BLOCK_WORK ? front->threads : 1;
  block.job_groups = (left + jobs * TILE_VECTORS - 1) / (jobs * TILE_VECTORS) * TILE_VECTORS;
  pool_run(front->pool, (Batch){block_job, NULL, &block, jobs});

  passed = atomic_load(&block.passed);
  front->worker->summary.negative += count_negative(&block, passed);
  commit_pivots(front, passed, block.inverse, block.coupling);
  return passed;
}

#endif
