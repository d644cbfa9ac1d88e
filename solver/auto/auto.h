/* The method auto. Each iteration chooses a working set from the whole gradient, and improves the
 * point on that set by proximal Newton steps. docs/methods.md tells the whole of it. */
#ifndef SOLVER_AUTO_AUTO_H
#define SOLVER_AUTO_AUTO_H

#include "solver/auto/strategy.h"
#include "solver/task/run.h"

/* It lasts from one w of a path to the next. Each array has room for all coordinates. */
struct workspace {
    struct task *task;
    struct watch *watch;
    struct model model; /* its set is the working set */
    struct strategy strategy;
    bool *chosen;    /* by coordinate: whether it is in the working set */
    double *x;       /* the point on the set, ... */
    double *slopes;  /* ... and g's slopes there */
    bool has_slopes; /* improve has left them so, and the run has not seen them yet */
    double damping;  /* of the Hessian: see smooth_freeze */
    bool frozen;     /* the Hessian that was last fixed still serves */

    int64_t rounds;     /* of this solve */
    int64_t last_count; /* of the working set before this one */

    double *scores; /* of all coordinates, as the run found them */
    double *errors; /* of those, while they are screened */
    double *scratch;
    int64_t *list;
    struct screen screen; /* those four */
    struct pool pool;
};

struct choice {
    double worst;      /* violation, divided by its norm */
    double worst_left; /* of those left out of the set, or 0 */
    int64_t joined;    /* violators, ... */
    int64_t count;     /* ... among this many members */
};

/* Renews the working set from the scores, and fills in the model and the point on it. A violation
 * of `negligible` or less does not count. */
struct choice choose_working_set(struct workspace *work, double negligible);

/* Lowers J on the working set, until no violation there is above the loose aim if it can. Sets
 * `moved` unless the point is as it was. */
riata_error improve(struct workspace *work, bool *moved);

/* For a smooth term in several blocks: solves each as a problem of its own. */
riata_error solve_by_blocks(struct run *run);

#endif
