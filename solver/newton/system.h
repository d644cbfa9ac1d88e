/* What is left of the generalised Newton equation once d = -u is set on I0, I+ and I-. With M the
 * Hessian and q = F / gamma + M d, the correction e lives on A, I+ and I-, and solves
 *
 *     (M e + q)_k = 0                                               on A,
 *     x_k = sign_k e_k >= 0,  y_k = sign_k (M e + q)_k >= 0,  x_k y_k = 0   on I+ and I-. */
#ifndef SOLVER_NEWTON_SYSTEM_H
#define SOLVER_NEWTON_SYSTEM_H

#include "solver/smooth/smooth.h"

struct system {
    struct smooth *g; /* M is its frozen Hessian plus ... */
    double mu;        /* ... this on the diagonal */
    struct watch *watch;

    int64_t count;
    const int64_t *set; /* the coordinates, rising */
    const int8_t *sign; /* 0 on A */
    double *values;     /* q, which a solver turns into e */
};

static inline bool system_is_banded(const struct system *system)
{
    return system->g->band < system->g->block - 1;
}

/* The size of I+ and I-. */
static inline int64_t system_edges(const struct system *system)
{
    int64_t edges = 0;
    for (int64_t j = 0; j < system->count; j++)
        edges += system->sign[j] != 0;
    return edges;
}

#endif
