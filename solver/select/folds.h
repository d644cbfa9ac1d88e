/* The rows that each fold of a cross-validation holds out. */
#ifndef SOLVER_SELECT_FOLDS_H
#define SOLVER_SELECT_FOLDS_H

#include "riata.h"
#include "solver/base/pool.h"

enum fate {
    FOLD_PENDING,
    FOLD_SCORED,
    FOLD_WEIGHTLESS, /* it holds out no weight */
    FOLD_ONE_CLASS,  /* the other rows lack a class, or a count above 0 */
    FOLD_UNBOUNDED,  /* the other rows have no best fit */
    FATES,
};

/* Fold j holds out rows[starts[j]] to rows[starts[j + 1] - 1], which rise. A row without weight is
 * in no fold. */
struct folds {
    int64_t count; /* 0 without cross-validation */
    int64_t *rows;
    int64_t *starts;
    atomic_int *fates; /* a thread sets its fold's last of all, which publishes the fold */
};

/* Deals the rows out, by the settings' labels or count, and marks the folds that cannot be scored.
 * It is a fault if fewer than two can. */
riata_error folds_deal(struct folds *folds, const riata_problem *problem,
                       const riata_settings *settings, struct pool *pool, riata_fault *fault);

int64_t folds_with_fate(const struct folds *folds, enum fate fate);

#endif
