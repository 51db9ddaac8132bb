/* The course of a solve, and iterative refinement. */
#include <math.h>
#include <string.h>

#include "factors.h"
#include "processor.h"

enum { MOST_REFINEMENTS = 10 };

/* Refinement goes on while a step leaves at most this share of the error. */
static const double PROGRESS = 0.5;

typedef struct {
  Ldl *ldl;
  void (*kernel)(Worker *worker, int task, double *x);
  double *x;
} Sweep;

static void sweep_task(void *context, int task, int thread) {
  Sweep *sweep = context;
  sweep->kernel(&sweep->ldl->workers[thread], task, sweep->x);
}

/* Some vectors, for a step of a pass. */
typedef struct {
  const Ldl *ldl;
  const double *from;
  double *to;
} Vectors;

static double for_all_rows(const Ldl *ldl, Step step, const double *from, double *to) {
  return from_bits(
      pass_evenly(ldl->pool, &ldl->tree, ldl->matrix.order, step, &(Vectors){ldl, from, to}));
}

static int64_t add(const void *context, Span span) {
  const Vectors *v = context;
  for (int32_t i = span.begin; i < span.end; i++) v->to[i] += v->from[i];
  return 0;
}

static int64_t permute(const void *context, Span span) {
  const Vectors *v = context;
  const int32_t *permutation = v->ldl->permutation;
  const int16_t *power = v->ldl->matrix.power;
  const double *from = v->from;
  double *restrict to = v->to, *restrict copy = v->ldl->solution;
  int64_t largest = 0;
  for (int32_t k = span.begin; k < span.end; k++) {
    ask_ahead(from, permutation, k, span.end);
    double entry = power_of_two(power[k]) * from[permutation[k]];
    copy[k] = to[k] = entry;
    largest = larger_bits(largest, entry);
  }
  return largest;
}

/* Reads out of order, because threads that wrote out of order would fight over cache lines. */
static int64_t unpermute(const void *context, Span span) {
  const Vectors *v = context;
  const int32_t *position = v->ldl->position;
  const int16_t *power = v->ldl->matrix.power;
  const double *from = v->from;
  double *restrict to = v->to;
  for (int32_t i = span.begin; i < span.end; i++) {
    to[i] = power_of_two(power[position[i]]) * from[position[i]];
  }
  return 0;
}

/* Overwrites b with the solution of L D L' x = b. */
static void substitute(Ldl *ldl, double *x) {
  const Tree *tree = &ldl->tree;
  int32_t order = ldl->matrix.order;

  Sweep forward = {ldl, ldl->kernels->forward, x};
  memset(x + order, 0, sizeof(double) * (size_t)tree->alias_count);
  pool_run(ldl->pool, (Batch){sweep_task, NULL, &forward, tree->task_count});
  for (int32_t a = 0; a < tree->alias_count; a++) x[tree->aliased[a]] += x[order + a];
  sweep_task(&forward, tree->task_count, 0);

  Sweep backward = {ldl, ldl->kernels->backward, x};
  sweep_task(&backward, tree->task_count, 0);
  for (int32_t a = 0; a < tree->alias_count; a++) x[order + a] = x[tree->aliased[a]];
  pool_run(ldl->pool, (Batch){sweep_task, NULL, &backward, tree->task_count});
}

/* Sets the residual of x. The error is infinite if x is not finite. */
static double backward_error(Ldl *ldl, const double *x) {
  const Matrix *matrix = &ldl->matrix;
  Norms norms = ldl->kernels->residual(matrix, ldl->pool, ldl->right_side, x, ldl->residual);
  if (norms.residual == 0) return 0;
  double error = norms.residual / (matrix->norm * norms.solution + ldl->right_side_norm);
  return isnan(error) ? INFINITY : error;
}

/* Improves the solution, never for the worse, and returns its backward error. */
static double refine(Ldl *ldl, double tolerance) {
  int32_t extended = ldl->matrix.order + ldl->tree.alias_count;
  double error = backward_error(ldl, ldl->solution);
  for (int step = 0; step < MOST_REFINEMENTS && error > tolerance; step++) {
    double *trial = ldl->residual;
    ldl->residual = ldl->trial;
    ldl->trial = trial;
    substitute(ldl, trial);
    pass_evenly(ldl->pool, &ldl->tree, extended, add, &(Vectors){ldl, ldl->solution, trial});
    double before = error, after = backward_error(ldl, trial);
    if (after < before) {
      ldl->trial = ldl->solution;
      ldl->solution = trial;
      error = after;
    }
    if (after >= PROGRESS * before) break;
  }
  return error;
}

void ldl_set_right_side(Ldl *ldl, const double *right_side) {
  ldl->right_side_norm = for_all_rows(ldl, permute, right_side, ldl->right_side);
}

double ldl_solve(Ldl *ldl, double tolerance) {
  unsigned mode = processor_flush_subnormals();
  substitute(ldl, ldl->solution);
  double error = tolerance == INFINITY ? NAN : refine(ldl, tolerance);
  processor_restore(mode);
  return error;
}

void ldl_get_solution(const Ldl *ldl, double *solution) {
  for_all_rows(ldl, unpermute, ldl->solution, solution);
}
