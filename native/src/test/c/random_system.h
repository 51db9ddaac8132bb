/* Seeded random systems of known inertia, made together with an assembly tree. */
#ifndef TILLER_RANDOM_SYSTEM_H
#define TILLER_RANDOM_SYSTEM_H

#include "../../main/c/ldl.h"

typedef struct {
  int fronts;
  int most_pivots;            /* of a front */
  int most_updates;           /* of a front */
  double constraint_diagonal; /* at most zero */
  int empty_rows;             /* about this many rows are wholly zero */
} Recipe;

/* A saddle-point matrix whose primal block is positive definite and whose constraints are
 * independent. Its entries are the slots of the structure, in order. */
typedef struct {
  LdlStructure structure;
  double *values;
  int negative, zero;
} System;

System system_create(Recipe recipe, uint64_t seed);
/* Gives the primal block this diagonal and nothing else. A faint one is delayed in crowds. */
void system_flatten(System *system, double diagonal);

void system_destroy(System *system);

/* Sets y = K x. */
void system_multiply(const System *system, const double *x, double *y);

#endif
