#include "solver/newton/lcp.h"

#include "solver/base/scalar.h"

enum { STEPS_BEFORE_LEMKE = 50 };

bool lcp_resize(struct lcp *lcp, int64_t size)
{
    if (size > lcp->room) {
        pool_release(&lcp->pool);
        double **vectors[] = {&lcp->z,     &lcp->x, &lcp->scale, &lcp->iterate,
                              &lcp->slack, &lcp->y, &lcp->work};
        for (size_t i = 0; i < sizeof vectors / sizeof *vectors; i++)
            *vectors[i] = pool_doubles(&lcp->pool, 2 * size);
        lcp->basis = pool_indices(&lcp->pool, 2 * size);
        lcp->room = lcp->pool.failed ? 0 : 2 * size;
    }
    return size <= lcp->room && profile_resize(&lcp->matrix, size);
}

void lcp_free(struct lcp *lcp)
{
    profile_free(&lcp->matrix);
    cholesky_free(&lcp->factor);
    pool_release(&lcp->pool);
    *lcp = (struct lcp){0};
}

enum outcome lcp_try_basis(struct lcp *lcp, int64_t count, struct watch *watch)
{
    int64_t size = lcp->matrix.size;
    enum outcome outcome = factor_definite(&lcp->factor, &lcp->matrix, lcp->basis, count, watch);
    if (outcome != DONE)
        return outcome;
    for (int64_t j = 0; j < count; j++)
        lcp->work[j] = -lcp->z[lcp->basis[j]];
    cholesky_solve(&lcp->factor, lcp->work);

    double rounding = 0; /* of N x, as no entry of N exceeds 1 */
    zero_doubles(lcp->x, size);
    copy_doubles(lcp->y, lcp->z, size);
    for (int64_t j = 0; j < count; j++) {
        lcp->x[lcp->basis[j]] = lcp->work[j];
        profile_add_column(&lcp->matrix, lcp->basis[j], lcp->work[j], lcp->y);
        rounding += 4e-15 * fabs(lcp->work[j]);
    }
    for (int64_t j = 0; j < count; j++)
        lcp->y[lcp->basis[j]] = 0;
    for (int64_t i = 0; i < size; i++)
        if (!(lcp->x[i] + lcp->y[i] >= -rounding)) /* one of the two is 0 */
            return UNFINISHED;
    return DONE;
}

/* Gives N a unit diagonal, so that x and y have one scale, whatever gamma and the data's are. */
static bool equilibrate(struct lcp *lcp)
{
    int64_t size = lcp->matrix.size;
    for (int64_t j = 0; j < size; j++) {
        if (!(profile_diagonal(&lcp->matrix, j) > 0))
            return false;
        lcp->scale[j] = 1 / sqrt(profile_diagonal(&lcp->matrix, j));
        lcp->z[j] *= lcp->scale[j];
    }
    for (int64_t j = 0; j < size; j++) {
        double *column = profile_column(&lcp->matrix, j);
        for (int64_t i = 0; i < size; i++)
            column[i] *= lcp->scale[i] * lcp->scale[j];
    }
    return true;
}

/* Whether x and y have an equal entry at x = 0. */
static bool starts_degenerate(const struct lcp *lcp)
{
    for (int64_t i = 0; i < lcp->matrix.size; i++)
        if (lcp->z[i] == 0)
            return true;
    return false;
}

static enum outcome solve_with(struct lcp *lcp, riata_lcp solver, struct watch *watch)
{
    if (solver == RIATA_LCP_NEWTON)
        return harker_pang(lcp, STEPS_BEFORE_LEMKE * (lcp->matrix.size + 1), watch);
    if (solver == RIATA_LCP_AUTO && !starts_degenerate(lcp)) {
        enum outcome outcome = harker_pang(lcp, STEPS_BEFORE_LEMKE, watch);
        if (outcome != UNFINISHED && outcome != SINGULAR)
            return outcome;
    }
    return lemke(lcp, watch);
}

enum outcome lcp_solve(struct lcp *lcp, riata_lcp solver, struct watch *watch)
{
    enum outcome outcome = equilibrate(lcp) ? solve_with(lcp, solver, watch) : SINGULAR;
    for (int64_t i = 0; outcome == DONE && i < lcp->matrix.size; i++)
        lcp->x[i] = larger(lcp->x[i], 0) * lcp->scale[i];
    return outcome;
}
