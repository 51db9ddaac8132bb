/* Compiled once for each instruction set, with KERNELS defined as the name of its table. */
#include "general_front.h"
#include "leaf.h"
#include "row_sums.h"
#include "small_front.h"
#include "substitution.h"

/* What a small front counts for between checks for cancellation. */
static const double SMALL_FRONT_COST = 1e4;

/* Returns false if the task is to stop. */
static bool factor_front(Worker *worker, TaskStorage *storage, int32_t front, Pool *pool) {
  Ldl *ldl = worker->ldl;
  const Node *node = &ldl->tree.nodes[front];
  int32_t inherited = 0;
  int64_t before_subtree = worker->summary.negative;
  FOR_EACH_CHILD(child, ldl, node) {
    inherited += ldl->contributions[child]->delayed;
    before_subtree -= ldl->contributions[child]->negative;
  }
  if (inherited && inherited + node->pivots + node->updates > ldl->max_front) {
    storage->overdrawn = true;
    return false;
  }
  worker->negative_limit =
      ldl->convex_only ? before_subtree + ldl->tree.most_negative[front] : INT64_MAX;
  bool done =
      factor_leaf(worker, storage, front) || factor_small_front(worker, storage, front, inherited)
          ? worker_advance(worker, SMALL_FRONT_COST)
          : atomic_load(&ldl->status) == LDL_OK &&
                factor_general_front(worker, storage, front, inherited, pool);
  if (done && node->updates > 0) {
    ldl->contributions[front]->negative = (int32_t)(worker->summary.negative - before_subtree);
  }
  return done && may_be_convex(worker);
}

static void factor_task(Worker *worker, int task) {
  Ldl *ldl = worker->ldl;
  const Tree *tree = &ldl->tree;
  TaskStorage *storage = &ldl->storage[task];
  Pool *pool = task == tree->task_count ? ldl->pool : NULL;
  for (int32_t k = tree->tasks[task].begin; k < tree->tasks[task].end; k++) {
    if (!factor_front(worker, storage, tree->sequence[k], pool)) return;
  }
}

static void forward_task(Worker *worker, int task, double *x) {
  const Tree *tree = &worker->ldl->tree;
  const Mixing **mixings = worker->ldl->mixed ? worker->ldl->mixings : NULL;
  for (int32_t k = tree->tasks[task].begin; k < tree->tasks[task].end; k++) {
    FrontFactor factor = worker->ldl->factors[tree->sequence[k]];
    forward_front(&factor, worker->ldl->coupling, x, worker->gathered);
    if (mixings && mixings[tree->sequence[k]])
      forward_mixing(&factor, mixings[tree->sequence[k]], x);
  }
}

static void backward_task(Worker *worker, int task, double *x) {
  const Tree *tree = &worker->ldl->tree;
  const Mixing **mixings = worker->ldl->mixed ? worker->ldl->mixings : NULL;
  for (int32_t k = tree->tasks[task].end - 1; k >= tree->tasks[task].begin; k--) {
    FrontFactor factor = worker->ldl->factors[tree->sequence[k]];
    if (mixings && mixings[tree->sequence[k]])
      backward_mixing(&factor, mixings[tree->sequence[k]], x);
    backward_front(&factor, x, worker->gathered);
  }
}

const Kernels KERNELS = {matrix_scale, matrix_residual, factor_task, forward_task, backward_task};
