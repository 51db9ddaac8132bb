#include "pass.h"

/* A shorter job takes less time than handing it to another thread. */
enum { LEAST_JOB = 8192 };

/* Enough for a thread that wakes late to take its share. */
enum { JOBS_PER_THREAD = 4 };

typedef struct {
  const Tree *tree;
  Scatter scatter;
  const void *context;
  int64_t count, jobs;
  _Atomic int64_t largest;
} Pass;

static int64_t for_each_span(const Pass *pass, int task, Step step) {
  const Task *own = &pass->tree->tasks[task];
  int64_t largest = 0;
  for (int32_t s = own->first_span; s < own->first_span + own->span_count; s++) {
    int64_t bits = step(pass->context, pass->tree->spans[s]);
    largest = bits > largest ? bits : largest;
  }
  return largest;
}

static void scatter_task(void *context, int task, int thread) {
  (void)thread;
  Pass *pass = context;
  for_each_span(pass, task, pass->scatter.start);
  if (task == pass->tree->task_count) pass->scatter.merge(pass->context);
  for_each_span(pass, task, pass->scatter.spread);
  report_bits(&pass->largest, for_each_span(pass, task, pass->scatter.finish));
}

int64_t pass_scatter(Pool *pool, const Tree *tree, Scatter scatter, const void *context) {
  Pass pass = {.tree = tree, .scatter = scatter, .context = context};
  pool_run(pool, (Batch){scatter_task, NULL, &pass, tree->task_count});
  scatter_task(&pass, tree->task_count, 0);
  return atomic_load(&pass.largest);
}

static void even_job(void *context, int job, int thread) {
  (void)thread;
  Pass *pass = context;
  Span span = {(int32_t)(pass->count * job / pass->jobs),
               (int32_t)(pass->count * (job + 1) / pass->jobs)};
  report_bits(&pass->largest, pass->scatter.finish(pass->context, span));
}

int64_t pass_evenly(Pool *pool, const Tree *tree, int32_t count, Step step, const void *context) {
  int jobs = tree->threads * JOBS_PER_THREAD;
  if (jobs > count / LEAST_JOB) jobs = count / LEAST_JOB;
  if (!pool || jobs < 2) return step(context, (Span){0, count});
  Pass pass = {.scatter.finish = step, .context = context, .count = count, .jobs = jobs};
  pool_run(pool, (Batch){even_job, NULL, &pass, jobs});
  return atomic_load(&pass.largest);
}
