/* The Newton direction: the d that solves the generalised Newton equation G(u) d = -F(u). */
#ifndef SOLVER_NEWTON_DIRECTION_H
#define SOLVER_NEWTON_DIRECTION_H

#include "solver/newton/equation.h"
#include "solver/newton/reduction.h"
#include "solver/task/run.h"

struct direction {
    double *d;

    riata_lcp solver;
    struct watch *watch;
    int64_t *set; /* these three hold the system */
    int8_t *sign;
    double *values;
    double *packed; /* d on the set */
    struct reduction reduction;
};

/* Takes its vectors from `pool`. The caller closes it, after a failure too. */
void direction_open(struct direction *direction, int64_t n, riata_lcp solver, struct watch *watch,
                    struct pool *pool);
void direction_close(struct direction *direction);

/* At the point where the smooth term stands. Fills in the row's sizes and its number of solves. */
enum outcome direction_find(struct direction *direction, const struct equation *f,
                            enum index_sets sets, struct newton_row *row);

#endif
