/* The state of a factorization, as the driver and the kernels share it. */
#ifndef TILLER_FACTORS_H
#define TILLER_FACTORS_H

#include "arena.h"
#include "ldl.h"
#include "matrix.h"
#include "pool.h"
#include "tree.h"

/* What a front passes to its parent: a triangle over its delayed pivots and then its update rows.
 * With each row goes its magnitude, the sum of the sizes of the terms in its diagonal entry. */
typedef struct {
  int32_t delayed;
  int32_t negative;     /* pivots in the subtree */
  double *delayed_part; /* their magnitudes, then their columns */
  double update_part[]; /* likewise */
} Contribution;

/* The columns of L that a front gave. On their diagonal is that of the inverse of D. */
typedef struct {
  double *columns;
  const int32_t *rows; /* its pivots as taken, those that it delayed, and its update rows */
  int32_t order, eliminated;
} FrontFactor;

/* How a front combined its delayed columns; see kernels/mixing.h. Step t subtracts multiples of the
 * t-th column from the end from those before it. */
typedef struct {
  int32_t delayed, steps;
  double multipliers[]; /* `delayed` places for each step */
} Mixing;

/* Consecutive rows of a contribution that fall within one vector's width in the parent. */
typedef struct {
  int32_t source, target;
  uint32_t lanes;
} Run;

/* What one thread owns. */
typedef struct {
  _Alignas(CACHE_LINE) Ldl *ldl;
  Arena stacks[2], scratch;
  Run *runs;
  double *gathered; /* a front's part of a right side */
  LdlSummary summary;
  double unchecked_cost;
  int64_t negative_limit; /* beyond this summary.negative, the present front proves nonconvexity */
} Worker;

/* What one task owns. */
typedef struct {
  _Alignas(CACHE_LINE) Arena factors;
  Arena handed;
  /* A task that delays too much ends only itself. Otherwise it would depend on timing whether
   * another had proved nonconvexity first. */
  double heirs_flops;
  bool overdrawn;
} TaskStorage;

/* The code that is compiled once for each instruction set. A task's number may be the top's. */
typedef struct {
  /* Scales the values in place. Returns false if one is not finite. Work has room for the aliases.
   */
  bool (*scale)(Matrix *matrix, Pool *pool, double *work);
  /* Sets residual = b - (S K S) x. The aliases of x must be set, and the residual have room for
   * them. */
  Norms (*residual)(const Matrix *matrix, Pool *pool, const double *b, const double *x,
                    double *residual);
  void (*factor)(Worker *worker, int task);
  void (*forward)(Worker *worker, int task, double *x);
  void (*backward)(Worker *worker, int task, double *x);
} Kernels;

extern const Kernels portable_kernels, avx2_kernels, avx512_kernels;

struct Ldl {
  Budget budget;
  Arena fixed; /* holds the arrays below */
  const Kernels *kernels;
  int32_t *permutation, *position; /* the inverse of each other */
  Matrix matrix;
  Tree tree;
  Pool *pool;
  Worker *workers;
  TaskStorage *storage;

  FrontFactor *factors;
  Contribution **contributions;
  const Mixing **mixings; /* by front; NULL for most */
  bool mixed;             /* whether any may be other than NULL */
  /* By row, the entry of the inverse of D that joins it to the next pivot; 0 unless it leads a
   * pair.
   */
  double *coupling;

  /* For the factorization under way. */
  double growth_limit; /* on the entries of L */
  int32_t max_front;
  bool mix, convex_only;
  double max_flops;
  atomic_int status;
  LdlCancellation cancellation;
  double last_poll;
  unsigned caller_mode;

  /* Vectors, with room for the aliases. */
  double *right_side, *solution, *trial, *residual;
  double right_side_norm;
};

/* Polls for cancellation if this is the caller's thread. Returns whether to go on. */
bool worker_check(Worker *worker);

/* Counts work done, and checks now and then whether to go on. */
static inline bool worker_advance(Worker *worker, double cost) {
  return (worker->unchecked_cost += cost) < 1e7 || worker_check(worker);
}

/* Ends the factorization for a reason, unless it has one. Returns false. */
static inline bool stop(Ldl *ldl, LdlStatus reason) {
  atomic_compare_exchange_strong(&ldl->status, &(int){LDL_OK}, (int)reason);
  return false;
}

/* Returns whether to go on, in view of the signs of the pivots so far. */
static inline bool may_be_convex(Worker *worker) {
  return worker->summary.negative <= worker->negative_limit || stop(worker->ldl, LDL_NONCONVEX);
}

#endif
