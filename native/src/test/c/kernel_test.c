/* Tests of the C code without a JVM, for the sanitizers. Run by sanitize.sh. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../../main/c/arena.h"
#include "random_system.h"

#define CHECK(condition)                                                   \
  do {                                                                     \
    if (!(condition)) {                                                    \
      fprintf(stderr, "line %d, %s: %s\n", __LINE__, subject, #condition); \
      exit(1);                                                             \
    }                                                                      \
  } while (0)

static char subject[100];

static bool never(void *context) { return context != NULL; }

static bool always(void *polls) { return ++*(int *)polls > 0; }

static LdlStatus factor(Ldl *ldl, const System *system, double threshold, LdlSummary *summary) {
  ldl_set_values(ldl, system->values);
  return ldl_factor(ldl, (LdlPivoting){threshold, INT32_MAX, INFINITY, true, false},
                    (LdlCancellation){never, NULL}, summary);
}

static void check_pivot_order(const Ldl *ldl, size_t order) {
  int32_t *pivots = malloc(sizeof(int32_t) * order);
  uint8_t *paired = malloc(order), *seen = calloc(order, 1);
  ldl_pivot_order(ldl, pivots, paired);
  for (size_t k = 0; k < order; k++) CHECK(seen[pivots[k]]++ == 0);
  for (size_t k = 0; k < order; k++) CHECK(!paired[k] || (k + 1 < order && !paired[k + 1]));
  free(pivots);
  free(paired);
  free(seen);
}

/* Checks the inertia, and the residual with and without refinement. Returns the solution. */
static double *check_factors(Ldl *ldl, const System *system, double threshold) {
  size_t order = (size_t)system->structure.order;
  LdlSummary summary;
  CHECK(factor(ldl, system, threshold, &summary) == LDL_OK);
  CHECK(summary.negative == system->negative && summary.zero == system->zero);
  check_pivot_order(ldl, order);
  double *x = malloc(sizeof(double) * 3 * order), *b = x + order, *product = b + order;
  for (size_t i = 0; i < order; i++) x[i] = sin((double)i + 1);
  system_multiply(system, x, b);
  for (int refined = 0; refined < 2; refined++) {
    ldl_set_right_side(ldl, b);
    double error = ldl_solve(ldl, refined ? 1e-15 : INFINITY);
    CHECK(refined ? error <= 1e-15 : isnan(error));
    ldl_get_solution(ldl, x);
    system_multiply(system, x, product);
    for (size_t i = 0; i < order; i++) {
      CHECK(fabs(product[i] - b[i]) <= (refined ? 1e-12 : 1e-11 / threshold));
    }
  }
  return x;
}

static void test_solves_and_repeats(Recipe recipe, LdlSettings settings, uint64_t seed) {
  snprintf(subject, sizeof subject, "%d fronts, seed %d, instructions %d, %d threads",
           recipe.fronts, (int)seed, (int)settings.instructions, settings.threads);
  System system = system_create(recipe, seed);
  Ldl *ldl = ldl_create(&system.structure, settings);
  CHECK(ldl);
  double *first = check_factors(ldl, &system, 1e-8);
  free(check_factors(ldl, &system, 0.1));
  double *again = check_factors(ldl, &system, 1e-8);
  CHECK(memcmp(first, again, sizeof(double) * (size_t)system.structure.order) == 0);
  free(first);
  free(again);
  ldl_destroy(ldl);
  system_destroy(&system);
}

/* Returns how many mixing steps the factorization made. */
static int64_t test_mixes(Recipe recipe, LdlSettings settings, uint64_t seed) {
  snprintf(subject, sizeof subject, "mixing, seed %d, instructions %d, %d threads", (int)seed,
           (int)settings.instructions, settings.threads);
  System system = system_create(recipe, seed);
  system_flatten(&system, 1e-6);
  Ldl *ldl = ldl_create(&system.structure, settings);
  free(check_factors(ldl, &system, 0.1));
  free(check_factors(ldl, &system, 1e-8));
  LdlSummary summary;
  CHECK(factor(ldl, &system, 0.1, &summary) == LDL_OK);
  ldl_destroy(ldl);
  system_destroy(&system);
  return summary.mixed;
}

/* No answer is right for such values, but each row must be eliminated once, within bounds. */
static void test_survives_wild_values(Recipe recipe, LdlInstructions set, unsigned seed) {
  snprintf(subject, sizeof subject, "wild values, seed %u, instructions %d", seed, (int)set);
  System system = system_create(recipe, seed);
  int span = seed % 3 ? 60 : 1000;
  for (int e = 0; e < system.structure.entry_count; e++) {
    int power = seed % 4 ? rand() % (2 * span) - span : 0;
    system.values[e] = ldexp(rand() % 3 - 1, power);
  }
  Ldl *ldl = ldl_create(&system.structure, (LdlSettings){1, SIZE_MAX, set});
  LdlSummary summary;
  CHECK(factor(ldl, &system, seed % 2 ? 0.4 : 1e-12, &summary) == LDL_OK);
  CHECK(summary.negative + summary.zero <= system.structure.order);
  check_pivot_order(ldl, (size_t)system.structure.order);
  ldl_set_right_side(ldl, system.values);
  CHECK(ldl_solve(ldl, 0) >= 0);
  ldl_destroy(ldl);
  system_destroy(&system);
}

/* Raises the limit from nothing, so that the allocations fail one after another. */
static void test_runs_out_of_memory(Recipe recipe, int threads, double step) {
  snprintf(subject, sizeof subject, "memory limits with %d threads", threads);
  System system = system_create(recipe, 1);
  int refusals = 0, failures = 0;
  LdlStatus status = LDL_NO_MEMORY;
  for (double limit = 100; status != LDL_OK; limit *= step) {
    Ldl *ldl = ldl_create(&system.structure, (LdlSettings){threads, (size_t)limit, LDL_AVX512});
    LdlSummary summary;
    refusals += !ldl;
    if (ldl && (status = factor(ldl, &system, 0.1, &summary)) != LDL_OK) {
      CHECK(status == LDL_NO_MEMORY);
      failures++;
    }
    CHECK(status != LDL_OK || summary.negative == system.negative);
    ldl_destroy(ldl);
  }
  CHECK(refusals > 0 && failures > 0);
  system_destroy(&system);
}

static void test_cancels_and_recovers(int threads) {
  snprintf(subject, sizeof subject, "cancellation with %d threads", threads);
  System system = system_create((Recipe){12, 900, 600, 0, 0}, 2);
  Ldl *ldl = ldl_create(&system.structure, (LdlSettings){threads, SIZE_MAX, LDL_AVX512});
  LdlSummary summary;
  int polls = 0;
  ldl_set_values(ldl, system.values);
  CHECK(ldl_factor(ldl, (LdlPivoting){0.1, INT32_MAX, INFINITY, true, false},
                   (LdlCancellation){always, &polls}, &summary) == LDL_CANCELLED);
  CHECK(polls == 1);
  ldl_set_values(ldl, system.values);
  CHECK(ldl_factor(ldl, (LdlPivoting){0.1, 0, INFINITY, true, false},
                   (LdlCancellation){never, NULL}, &summary) == LDL_TOO_MANY_DELAYS);
  ldl_set_values(ldl, system.values);
  CHECK(ldl_factor(ldl, (LdlPivoting){0.1, INT32_MAX, INFINITY, false, true},
                   (LdlCancellation){never, NULL}, &summary) == LDL_NONCONVEX);
  free(check_factors(ldl, &system, 1e-8));
  system.values[3] = NAN;
  CHECK(factor(ldl, &system, 0.1, &summary) == LDL_NOT_FINITE);
  ldl_destroy(ldl);
  system_destroy(&system);
}

static void test_reuses_a_freed_mapping(void) {
  snprintf(subject, sizeof subject, "spare mappings");
  enum { BYTES = 3 << 20 };
  arena_free_spares();
  Budget budget = {.limit = SIZE_MAX};
  Arena arena = {.budget = &budget}, other = {.budget = &budget};
  char *first = arena_take(&arena, BYTES);
  first[BYTES - 1] = 1;
  arena_free(&arena);
  CHECK(budget.used == 0);
  char *again = arena_take(&arena, BYTES);
  CHECK(again == first && again[BYTES - 1] == 1 && budget.used > BYTES);
  CHECK(arena_take(&other, BYTES) != first);
  arena_free(&arena);
  arena_free(&other);
  arena_free_spares();
}

int main(void) {
  const Recipe small[] = {{1, 40, 1, 0, 1},
                          {30, 3, 6, 0, 2},
                          {30, 8, 24, -1, 0},
                          {20, 12, 20, -1e-14, 0},
                          {8, 40, 50, -1e-3, 3}};
  const Recipe large[] = {{4, 500, 300, -1, 0}, {7, 260, 260, 0, 5}, {12000, 4, 14, -1e-2, 0}};
  for (LdlInstructions set = LDL_PORTABLE; set <= ldl_widest_instructions(); set++) {
    for (uint64_t seed = 0; seed < 100; seed++) {
      test_solves_and_repeats(small[seed % 5], (LdlSettings){1, SIZE_MAX, set}, seed);
      test_survives_wild_values(small[seed % 5], set, (unsigned)seed);
    }
    int64_t mixed = 0;
    for (uint64_t seed = 0; seed < 10; seed++) {
      mixed += test_mixes((Recipe){20, 200, 12, -1, 0}, (LdlSettings){1, SIZE_MAX, set}, seed);
    }
    CHECK(mixed > 0);
    CHECK(test_mixes((Recipe){200, 200, 12, -1, 0}, (LdlSettings){2, SIZE_MAX, set}, 1) > 0);
    for (int r = 0; r < 3; r++) {
      test_solves_and_repeats(large[r], (LdlSettings){2 + (int)set % 2, SIZE_MAX, set}, 7);
    }
  }
  test_runs_out_of_memory(small[4], 1, 1.02);
  test_runs_out_of_memory(large[1], 3, 1.3);
  test_cancels_and_recovers(1);
  test_cancels_and_recovers(3);
  test_reuses_a_freed_mapping();
  puts("passed");
  return 0;
}
