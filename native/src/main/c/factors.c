/* Creation, and the course of a factorization. */
#include "factors.h"

#include <stdlib.h>
#include <string.h>

#include "processor.h"
#include "system.h"

static const double POLL_SECONDS = 0.005;

LdlInstructions ldl_widest_instructions(void) {
#ifdef TILLER_X86_KERNELS
  static atomic_int widest = -1; /* kept, since CPUID is slow in a virtual machine */
  if (widest < 0) {
    widest = processor_has_avx512() ? LDL_AVX512 : processor_has_avx2() ? LDL_AVX2 : LDL_PORTABLE;
  }
  return (LdlInstructions)widest;
#else
  return LDL_PORTABLE;
#endif
}

static const Kernels *choose_kernels(LdlInstructions wanted) {
  LdlInstructions widest = ldl_widest_instructions();
  switch (wanted < widest ? wanted : widest) {
#ifdef TILLER_X86_KERNELS
    case LDL_AVX512:
      return &avx512_kernels;
    case LDL_AVX2:
      return &avx2_kernels;
#endif
    default:
      return &portable_kernels;
  }
}

/* An upper estimate of the fixed arrays, so that they share a block. */
static size_t fixed_bytes(const LdlStructure *s) {
  return 58 * (size_t)s->order + 22 * (size_t)s->column_start[s->order] +
         8 * (size_t)(s->entry_count + s->order - s->column_start[s->order]) +
         80 * (size_t)s->front_count + 6 * (size_t)s->update_start[s->front_count];
}

static bool create_storage(Ldl *ldl) {
  const Tree *tree = &ldl->tree;
  ldl->storage = arena_take_aligned(&ldl->fixed, sizeof(TaskStorage) * (tree->task_count + 1u));
  if (!ldl->storage) return false;
  for (int t = 0; t <= tree->task_count; t++) {
    const Task *task = &tree->tasks[t];
    ldl->storage[t] = (TaskStorage){
        .factors = {.budget = &ldl->budget, .expected = task->factor_bytes},
        .handed = {.budget = &ldl->budget, .expected = task->contribution_bytes[HANDED_TO_TOP]}};
  }
  return true;
}

static bool create_workers(Ldl *ldl) {
  const Tree *tree = &ldl->tree;
  Worker *workers = arena_take_aligned(&ldl->fixed, sizeof(Worker) * (size_t)tree->threads);
  if (!workers) return false;
  for (int w = 0; w < tree->threads; w++) {
    Worker *worker = &workers[w];
    *worker = (Worker){.ldl = ldl, .scratch = {.budget = &ldl->budget}};
    int task_count = tree->task_count + (w == 0); /* the caller has the top */
    for (int side = EVEN_STACK; side <= ODD_STACK; side++) {
      Arena *stack = &worker->stacks[side];
      stack->budget = &ldl->budget;
      for (const Task *task = tree->tasks; task < tree->tasks + task_count; task++) {
        size_t peak = task->contribution_bytes[side];
        stack->expected = peak > stack->expected ? peak : stack->expected;
      }
    }
    if (!(worker->runs = ARENA_ARRAY(&ldl->fixed, Run, tree->largest_front + 1))) return false;
  }
  ldl->workers = workers;
  return true;
}

static bool create_arrays(Ldl *ldl, const LdlStructure *structure) {
  Arena *arena = &ldl->fixed;
  int32_t order = structure->order, extended = order + ldl->tree.alias_count;
  bool complete =
      (ldl->permutation = ARENA_ARRAY(arena, int32_t, order)) &&
      (ldl->position = ARENA_ARRAY(arena, int32_t, order)) &&
      (ldl->factors = ARENA_ARRAY(arena, FrontFactor, structure->front_count)) &&
      (ldl->contributions = ARENA_ARRAY(arena, Contribution *, structure->front_count)) &&
      (ldl->mixings = ARENA_ARRAY(arena, const Mixing *, structure->front_count)) &&
      (ldl->coupling = ARENA_ARRAY(arena, double, order)) &&
      (ldl->right_side = ARENA_ARRAY(arena, double, order)) &&
      (ldl->solution = ARENA_ARRAY(arena, double, extended)) &&
      (ldl->residual = ARENA_ARRAY(arena, double, extended)) &&
      (ldl->trial = ARENA_ARRAY(arena, double, extended));
  for (int32_t k = 0; complete && k < order; k++) {
    ldl->position[ldl->permutation[k] = structure->permutation[k]] = k;
  }
  return complete;
}

Ldl *ldl_create(const LdlStructure *structure, LdlSettings settings) {
  Ldl *ldl = calloc(1, sizeof(Ldl));
  if (!ldl) return NULL;
  ldl->budget.limit = settings.memory_limit;
  ldl->fixed = (Arena){.budget = &ldl->budget, .expected = fixed_bytes(structure)};
  ldl->mixed = true;
  ldl->kernels = choose_kernels(settings.instructions);
  if (!tree_create(&ldl->tree, structure, &ldl->fixed) ||
      !tree_schedule(&ldl->tree, structure, settings.threads, &ldl->fixed) ||
      !matrix_create(&ldl->matrix, structure, &ldl->tree, &ldl->fixed) ||
      !create_arrays(ldl, structure) || !create_storage(ldl) || !create_workers(ldl)) {
    ldl_destroy(ldl);
    return NULL;
  }
  if (ldl->tree.threads > 1) ldl->pool = pool_create(ldl->tree.threads);
  return ldl;
}

/* Applies arena_reset or arena_free to the arenas that a factorization fills. */
static void for_each_arena(Ldl *ldl, void (*action)(Arena *)) {
  for (int w = 0; ldl->workers && w < ldl->tree.threads; w++) {
    action(&ldl->workers[w].stacks[EVEN_STACK]);
    action(&ldl->workers[w].stacks[ODD_STACK]);
    action(&ldl->workers[w].scratch);
  }
  for (int t = 0; ldl->storage && t <= ldl->tree.task_count; t++) {
    action(&ldl->storage[t].factors);
    action(&ldl->storage[t].handed);
  }
}

void ldl_destroy(Ldl *ldl) {
  if (!ldl) return;
  pool_destroy(ldl->pool);
  for_each_arena(ldl, arena_free);
  arena_free(&ldl->fixed);
  free(ldl);
}

void ldl_set_values(Ldl *ldl, const double *values) {
  matrix_set_values(&ldl->matrix, ldl->pool, values);
}

static void poll(void *context) {
  Ldl *ldl = context;
  double now = system_seconds();
  if (now - ldl->last_poll < POLL_SECONDS || atomic_load(&ldl->status) != LDL_OK) return;
  ldl->last_poll = now;
  processor_restore(ldl->caller_mode);
  if (ldl->cancellation.requested(ldl->cancellation.context)) {
    atomic_store(&ldl->status, LDL_CANCELLED);
  }
  processor_flush_subnormals();
}

bool worker_check(Worker *worker) {
  Ldl *ldl = worker->ldl;
  if (worker == ldl->workers) poll(ldl);
  if (atomic_load(&ldl->status) != LDL_OK) return false;
  worker->unchecked_cost = 0;
  return true;
}

static void factor_task(void *context, int task, int thread) {
  Ldl *ldl = context;
  if (atomic_load(&ldl->status) == LDL_OK) ldl->kernels->factor(&ldl->workers[thread], task);
}

/* Stops the factorization if the first tasks have, alone or together, delayed too much. */
static bool within_limits(Ldl *ldl, int tasks) {
  double flops = 0;
  bool overdrawn = false;
  for (int t = 0; t < tasks; t++) {
    flops += ldl->storage[t].heirs_flops;
    overdrawn |= ldl->storage[t].overdrawn;
  }
  return (!overdrawn && flops <= ldl->max_flops) || stop(ldl, LDL_TOO_MANY_DELAYS);
}

/* Adds up the workers' counts, and readies them to solve. */
static void conclude(Ldl *ldl, LdlSummary *summary) {
  int32_t largest = 0;
  *summary = (LdlSummary){0};
  for (const FrontFactor *f = ldl->factors; f < ldl->factors + ldl->tree.front_count; f++) {
    largest = f->order > largest ? f->order : largest;
    summary->entries += trapezoid(f->order, f->eliminated);
    summary->flops += front_flops(f->eliminated, f->order - f->eliminated);
  }
  for (Worker *worker = ldl->workers; worker < ldl->workers + ldl->tree.threads; worker++) {
    summary->negative += worker->summary.negative;
    summary->zero += worker->summary.zero;
    summary->delayed += worker->summary.delayed;
    summary->searched += worker->summary.searched;
    summary->mixed += worker->summary.mixed;
    summary->entries += worker->summary.entries;
    summary->flops += worker->summary.flops;
    arena_reset(&worker->scratch);
    worker->gathered =
        arena_take_aligned(&worker->scratch, sizeof(double) * (size_t)largest + CACHE_LINE);
    if (!worker->gathered) stop(ldl, LDL_NO_MEMORY);
  }
  ldl->mixed = summary->mixed > 0;
}

LdlStatus ldl_factor(Ldl *ldl, LdlPivoting pivoting, LdlCancellation cancellation,
                     LdlSummary *summary) {
  ldl->last_poll = -POLL_SECONDS;
  if (!ldl->kernels->scale(&ldl->matrix, ldl->pool, ldl->residual)) return LDL_NOT_FINITE;
  ldl->growth_limit = 1 / pivoting.threshold;
  ldl->max_front = pivoting.max_front;
  ldl->max_flops = pivoting.max_flops;
  ldl->convex_only = pivoting.convex_only;
  ldl->mix = pivoting.mix;
  ldl->cancellation = cancellation;
  atomic_store(&ldl->status, LDL_OK);
  for_each_arena(ldl, arena_reset);
  if (ldl->mixed) memset(ldl->mixings, 0, sizeof(Mixing *) * (size_t)ldl->tree.front_count);
  ldl->mixed = true;
  for (int w = 0; w < ldl->tree.threads; w++) {
    ldl->workers[w].summary = (LdlSummary){0};
    ldl->workers[w].unchecked_cost = 0;
  }

  for (int t = 0; t <= ldl->tree.task_count; t++) {
    ldl->storage[t].heirs_flops = 0;
    ldl->storage[t].overdrawn = false;
  }

  ldl->caller_mode = processor_flush_subnormals();
  pool_run(ldl->pool, (Batch){factor_task, poll, ldl, ldl->tree.task_count});
  if (within_limits(ldl, ldl->tree.task_count)) factor_task(ldl, ldl->tree.task_count, 0);
  within_limits(ldl, ldl->tree.task_count + 1);
  processor_restore(ldl->caller_mode);

  if (atomic_load(&ldl->status) == LDL_OK) conclude(ldl, summary);
  if (atomic_load(&ldl->status) == LDL_NO_MEMORY) for_each_arena(ldl, arena_free);
  return (LdlStatus)atomic_load(&ldl->status);
}

void ldl_pivot_order(const Ldl *ldl, int32_t *order, uint8_t *paired) {
  for (const FrontFactor *f = ldl->factors; f < ldl->factors + ldl->tree.front_count; f++) {
    for (int32_t j = 0; j < f->eliminated; j++) {
      *order++ = f->rows[j];
      *paired++ = ldl->coupling[f->rows[j]] != 0;
    }
  }
}
