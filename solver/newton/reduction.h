/* Solves a system as the paper does: factors M on A, and eliminates A to leave a complementarity
 * problem on I+ and I-. A zeroed reduction is empty; it keeps its memory from call to call. */
#ifndef SOLVER_NEWTON_REDUCTION_H
#define SOLVER_NEWTON_REDUCTION_H

#include "solver/newton/hessian.h"
#include "solver/newton/lcp.h"

struct reduction {
    struct hessian hessian;
    struct cholesky factor; /* L L' = M_AA */
    struct lcp lcp;

    int64_t *active, *edge; /* places in the set: of A, and of E, which is I+ and I- */
    int64_t *members;       /* the Hessian's slots of A */
    int64_t active_count, edge_count;
    double *solved; /* L^-1 (q_A, M_AE), column by column */
    int64_t set_room, solved_room;
    struct pool pool;
};

/* Roughly how many products by M on the set take as long. Infinite if it takes too much memory. */
double reduction_cost(const struct system *system);

/* Takes one factorisation and |E| + 1 solves, which share their second half. */
enum outcome reduction_solve(struct reduction *reduction, const struct system *system,
                             riata_lcp solver);

void reduction_free(struct reduction *reduction);

#endif
