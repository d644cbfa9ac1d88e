/* The linear complementarity problem
 *
 *     x >= 0,   y = N x + z >= 0,   x'y = 0
 *
 * for a symmetric N. It has one solution if N is positive definite. A zeroed struct is empty. */
#ifndef SOLVER_NEWTON_LCP_H
#define SOLVER_NEWTON_LCP_H

#include "solver/newton/outcome.h"

struct lcp {
    struct profile matrix; /* N, dense */
    double *z;
    double *x; /* the answer */

    /* The solvers' own. */
    double *scale;
    double *iterate, *slack; /* Harker and Pang's x and y */
    double *y, *work;
    int64_t *basis;
    struct cholesky factor;
    int64_t room;
    struct pool pool;
};

/* Makes room. The caller then fills `matrix` and `z`. */
bool lcp_resize(struct lcp *lcp, int64_t size);
void lcp_free(struct lcp *lcp);

/* Overwrites `matrix` and `z`. RIATA_LCP_AUTO is the paper's choice: Harker and Pang's method,
 * and Lemke's from a degenerate start or after 50 steps. */
enum outcome lcp_solve(struct lcp *lcp, riata_lcp solver, struct watch *watch);

/* ---- The solvers, for an N with a unit diagonal ---- */

enum outcome harker_pang(struct lcp *lcp, int64_t steps, struct watch *watch);
enum outcome lemke(struct lcp *lcp, struct watch *watch);

/* Sets x and y so that y = 0 on the first `count` entries of `basis`, and x = 0 elsewhere.
 * DONE if that solves the problem, UNFINISHED if x or y has a negative entry. */
enum outcome lcp_try_basis(struct lcp *lcp, int64_t count, struct watch *watch);

#endif
