/* The ways to minimise a model, and the choice among them by their estimated cost. */
#ifndef SOLVER_AUTO_STRATEGY_H
#define SOLVER_AUTO_STRATEGY_H

#include "solver/auto/direct.h"
#include "solver/auto/iterative.h"

/* Violations to get below. */
struct aims {
    double goal;  /* by the end of the solve */
    double loose; /* on this working set, ... */
    double tight; /* ... or this, if it comes cheap, as it does with a factor of a fixed Hessian */
};

/* How the sketch has served as the Hessian. */
struct trust {
    double violation; /* of the last model, if the sketch served for it; else 0 */
    int misses;       /* in a row: steps that gained far less than the sketch foretold */
};

struct strategy {
    struct smooth *g;
    struct watch *watch;
    struct direct direct;
    struct iterative iterative;
    bool banded;  /* the Hessian has a narrow band, and the working set must rise */
    bool rough;   /* some of the dense Hessian is in low precision */
    bool precise; /* none may be from now on, and the sketch may not stand in for it */
    double rent;  /* the cost of the products so far, for want of a formed Hessian */
    bool gave_up; /* the last model's products on the sketch were too slow */
    struct trust trust;
    struct aims aims;
    bool iterated; /* the last model was too large to factor, or cheaper without */
    int64_t known; /* the dense Hessian holds so many of the model's first coordinates */
};

void strategy_open(struct strategy *strategy, struct smooth *g, struct watch *watch,
                   struct pool *pool);
void strategy_close(struct strategy *strategy);

/* The smooth term's Hessian has changed. */
void strategy_forget(struct strategy *strategy);

/* Whether low precision had a part in the last model; and giving that up for good. */
bool strategy_is_rough(const struct strategy *strategy);
void strategy_be_precise(struct strategy *strategy);

/* Of the last model's coordinates, the next begins with those at places `kept`, rising. */
void strategy_keep(struct strategy *strategy, const int64_t *kept, int64_t count);

/* Leaves the model's slopes undefined. */
riata_error strategy_minimise(struct strategy *strategy, struct model *model);

/* The share of the model's violation that would be left were the sketch taken for the Hessian, or
 * 1 if it may not be. It first judges the last step by what that has left. */
double sketch_reach(struct strategy *strategy, const struct model *model);

/* ---- The two that form the Hessian ---- */

/* Extends the dense Hessian by the model's new coordinates alone. */
riata_error dense_minimise(struct strategy *strategy, struct model *model);
bool dense_may_be_rough(const struct strategy *strategy, const struct model *model);

static inline bool band_is_narrow(int64_t band, int64_t n)
{
    return band < n / 8;
}

/* Minimises the pieces that the band leaves unconnected, one by one. */
riata_error banded_minimise(struct strategy *strategy, struct model *model);

/* Of the largest piece, the entries within the envelope; of all, the work of factoring. */
struct band_cost {
    double entries, work;
};

struct band_cost banded_cost(const struct model *model, int64_t band);

#endif
