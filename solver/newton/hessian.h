/* M on the set of a system. A zeroed one is empty. Where M is dense and the same at every point,
 * the entries that the last system had too are not computed again. */
#ifndef SOLVER_NEWTON_HESSIAN_H
#define SOLVER_NEWTON_HESSIAN_H

#include "solver/newton/outcome.h"
#include "solver/newton/system.h"

struct hessian {
    struct profile matrix;
    int64_t *slot; /* the row and column of each of the system's coordinates */

    int64_t known;       /* the slots that the next system may use again */
    int64_t *coordinate; /* of each slot */
    double *diagonal;    /* without mu */
    int64_t *kept;
    struct pool pool;
};

/* Each call must be for the same smooth term. */
enum outcome hessian_load(struct hessian *hessian, const struct system *system);

void hessian_free(struct hessian *hessian);

static inline double hessian_entry(const struct hessian *hessian, int64_t i, int64_t j)
{
    const struct profile *m = &hessian->matrix;
    return i >= m->first[j] && i < m->end[j] ? m->values[m->offset[j] + i] : 0;
}

#endif
