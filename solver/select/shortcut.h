/* A digest of tall data (see smooth/digest.h), where that is cheaper than passes over the data. A
 * fold's is the whole one less the part held out, so one pass serves the path and all its folds. */
#ifndef SOLVER_SELECT_SHORTCUT_H
#define SOLVER_SELECT_SHORTCUT_H

#include "solver/select/folds.h"
#include "solver/select/walk.h"

struct shortcut {
    struct digest digest; /* its products are NULL if there is none */
    const struct folds *folds;
    double *parts; /* the products of each fold; NULL if they would outgrow the data */
};

/* For a walk on the data that has `points` values of w ahead of it. `folds` may be empty. */
riata_error shortcut_open(struct shortcut *shortcut, const struct walk *walk, int64_t points,
                          const struct folds *folds, struct pool *pool);

/* If the path took no shortcut, its supports may show that the folds should. */
riata_error shortcut_reconsider(struct shortcut *shortcut, const struct walk *walk,
                                const riata_result *result, struct pool *pool);

/* Moves a fold's walk to its share of the digest, if there is a sound one. The walk needs `pool`
 * until it is closed. Any thread. */
riata_error shortcut_take(const struct shortcut *shortcut, int64_t fold, struct walk *walk,
                          struct pool *pool);

#endif
