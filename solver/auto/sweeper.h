/* The Hessian A'HA of a model on a stored design, as coordinate sweeps need it: the vector
 * H A v is kept while single entries of v change, and gives single entries of A'HA v. */
#ifndef SOLVER_AUTO_SWEEPER_H
#define SOLVER_AUTO_SWEEPER_H

#include "solver/auto/model.h"

struct sweeper;

/* Coordinate j is a place in the model that `measure` last saw. */
struct sweeper_ops {
    /* Fills the diagonal, without the ridge. v's entries will be of about this size. */
    void (*measure)(struct sweeper *sweeper, const struct model *model, double size,
                    double *diagonal);
    void (*clear)(struct sweeper *sweeper); /* v = 0 */
    void (*add)(struct sweeper *sweeper, int64_t j, double change);
    /* Entry j of the product. Coordinate `soon` will be asked for shortly. */
    double (*entry)(struct sweeper *sweeper, int64_t j, int64_t soon);
};

/* Each kind's own state follows this header in memory. */
struct sweeper {
    const struct sweeper_ops *ops;
    const struct smooth *g;
};

/* On the columns of a dense design, and of a sparse one. Each returns NULL if the pool fails. */
struct sweeper *column_sweeper_open(const struct smooth *g, struct pool *pool);
struct sweeper *sparse_sweeper_open(const struct smooth *g, struct pool *pool);

/* On the design's sketch: several times as fast, and right to two or three digits. */
struct sweeper *sketch_sweeper_open(const struct smooth *g, struct pool *pool);

static inline double sweeper_h_sum(const struct smooth *g)
{
    return g->h ? kernels->sum(g->design->rows, g->h) : g->uniform_h * (double)g->design->rows;
}

#endif
