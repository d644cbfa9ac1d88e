/* Seeded random data for a test, freed when its process ends. */
#ifndef TESTS_UNIT_SOLVER_DRAWS_H
#define TESTS_UNIT_SOLVER_DRAWS_H

#include "solver/base/pool.h"
#include "solver/base/watch.h"

extern struct pool test_pool;
extern struct watch test_watch; /* never stops */

double *draw_uniform(int64_t count, double low, double high);
double *draw_copy(const double *x, int64_t count);
int64_t *draw_order(int64_t count); /* 0 to count - 1, shuffled */

#endif
