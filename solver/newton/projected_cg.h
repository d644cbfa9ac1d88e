/* Solves a system with products by M alone, for one that is too large to factor. */
#ifndef SOLVER_NEWTON_PROJECTED_CG_H
#define SOLVER_NEWTON_PROJECTED_CG_H

#include "solver/newton/outcome.h"
#include "solver/newton/system.h"

/* The error is the norm of what e misses of the equations and of the conditions on y. */
struct effort {
    double goal;      /* the error to aim for */
    double enough;    /* the error to settle for ... */
    int64_t products; /* ... once so many are spent */
};

/* Failing that, it calls the system singular and leaves its values as they were. Adds the number
 * of linear systems that it posed to *solves. */
enum outcome projected_cg(const struct system *system, struct effort effort, int64_t *solves);

#endif
