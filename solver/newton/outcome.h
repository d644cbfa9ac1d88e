/* How a part of a Newton step ended. The first four are those of a factorisation. */
#ifndef SOLVER_NEWTON_OUTCOME_H
#define SOLVER_NEWTON_OUTCOME_H

#include "solver/linalg/cholesky.h"

enum outcome {
    DONE = FACTORED,
    SINGULAR = NOT_DEFINITE,
    STOPPED = INTERRUPTED, /* by the watch */
    NO_MEMORY = OUT_OF_MEMORY,
    UNFINISHED, /* a complementarity solver ran out of steps */
    NO_DESCENT, /* no step length lowers the merit function */
    EXHAUSTED,  /* the proximal stages have ceased to gain anything */
};

/* A pivot below this share of its diagonal entry is what rounding left of a zero. */
#define LEAST_PIVOT 1e-13

/* cholesky_factor without a shift, but such a pivot makes the block singular. */
static inline enum outcome factor_definite(struct cholesky *factor, const struct profile *matrix,
                                           const int64_t *members, int64_t count,
                                           struct watch *watch)
{
    enum outcome outcome = (enum outcome)cholesky_factor(factor, matrix, members, count, 0, watch);
    for (int64_t j = 0; outcome == DONE && j < count; j++) {
        double inverse = factor->l.inverse[j];
        if (LEAST_PIVOT * profile_diagonal(matrix, members[j]) * inverse * inverse > 1)
            outcome = SINGULAR;
    }
    return outcome;
}

#endif
