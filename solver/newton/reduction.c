#include "solver/newton/reduction.h"

#include "solver/base/scalar.h"

/* Of a matrix: so few entries are always worth factoring, and more than the most never are. */
static const double FEW_ENTRIES = 1 << 16, MOST_ENTRIES = 1 << 23;
static const double FACTORING_SPEED = 8;    /* multiply-adds in cache for each streamed one */
static const double COLUMNS_A_PRODUCT = 50; /* of a Gram matrix, made in the time of one product */

/* A dense block of wide data stays smaller than the data. */
static double room(const struct system *system)
{
    const struct design *a = system->g->design;
    bool wide = a && a->cols > a->rows && !system_is_banded(system);
    return wide ? smaller(MOST_ENTRIES, (double)a->cols * (double)a->rows) : MOST_ENTRIES;
}

double reduction_cost(const struct system *system)
{
    const struct smooth *g = system->g;
    double count = (double)system->count;
    if (count * count <= FEW_ENTRIES)
        return 0;
    double edges = (double)system_edges(system);
    double envelope = 0;
    double work = edges * edges * edges;
    for (int64_t j = 0, end = 0; j < system->count; j++) {
        while (end < system->count && system->set[end] - system->set[j] <= g->band)
            end++;
        envelope += (double)(end - j);
        work += (double)(end - j) * (double)(end - j) / 2;
    }
    if (2 * envelope + edges * count > room(system))
        return INFINITY;
    work = work / FACTORING_SPEED + (edges + 8) * envelope;
    if (g->design && g->design->stored)
        return count / COLUMNS_A_PRODUCT + work / (g->product_cost * count / (double)g->n);
    return work / g->product_cost;
}

static bool split(struct reduction *r, const struct system *system)
{
    int64_t edges = system_edges(system);
    int64_t entries = (system->count - edges) * (edges + 1);
    if (system->count > r->set_room || entries > r->solved_room) {
        pool_release(&r->pool);
        r->set_room = most(r->set_room, system->count + system->count / 2);
        r->solved_room = most(r->solved_room, entries + entries / 2);
        r->active = pool_indices(&r->pool, r->set_room);
        r->edge = pool_indices(&r->pool, r->set_room);
        r->members = pool_indices(&r->pool, r->set_room);
        r->solved = pool_doubles(&r->pool, r->solved_room);
    }
    if (r->pool.failed)
        return false;
    r->active_count = r->edge_count = 0;
    for (int64_t j = 0; j < system->count; j++) {
        if (system->sign[j]) {
            r->edge[r->edge_count++] = j;
        } else {
            r->members[r->active_count] = r->hessian.slot[j];
            r->active[r->active_count++] = j;
        }
    }
    return true;
}

static double *solved_column(const struct reduction *r, int64_t column)
{
    return r->solved + column * r->active_count;
}

/* Applies L^-1 to columns `from` to `end` - 1 side by side: alone, each entry would wait for the
 * one before it. */
static void solve_forward(const struct reduction *r, int64_t from, int64_t end)
{
    const struct triangle *l = &r->factor.l;
    for (int64_t j = 0; j < l->size; j++) {
        const double *below = l->values + (l->offset[j] + j + 1);
        for (int64_t column = from; column < end; column++) {
            double *b = solved_column(r, column) + j;
            if (*b == 0)
                continue;
            *b *= l->inverse[j];
            kernels->axpy(l->end[j] - j - 1, -*b, below, b + 1);
        }
    }
}

/* b = L'^-1 b */
static void solve_backward(const struct triangle *l, double *b)
{
    for (int64_t j = l->size - 1; j >= 0; j--) {
        const double *below = l->values + (l->offset[j] + j + 1);
        b[j] = (b[j] - kernels->dot(l->end[j] - j - 1, below, b + j + 1)) * l->inverse[j];
    }
}

static enum outcome eliminate(struct reduction *r, const struct system *system)
{
    enum { BATCH = 16 };
    for (int64_t i = 0; i < r->active_count; i++)
        r->solved[i] = system->values[r->active[i]];
    for (int64_t j = 0; j < r->edge_count; j++) {
        int64_t slot = r->hessian.slot[r->edge[j]];
        double *column = solved_column(r, 1 + j);
        for (int64_t i = 0; i < r->active_count; i++)
            column[i] = hessian_entry(&r->hessian, r->members[i], slot);
    }
    for (int64_t from = 0; from <= r->edge_count; from += BATCH) {
        if (from && watch_poll(system->watch))
            return STOPPED;
        solve_forward(r, from, least(from + BATCH, r->edge_count + 1));
    }
    return DONE;
}

/* Column j of N = S (M_EE - M_EA M_AA^-1 M_AE) S down to its diagonal, and entry j of
 * z = S (q_E - M_EA M_AA^-1 q_A), where S holds the signs. The paper's are gamma times these. */
static void pose_column(struct reduction *r, const struct system *system, int64_t j)
{
    int64_t size = r->active_count;
    int64_t place = r->edge[j];
    const int64_t *slot = r->hessian.slot;
    const double *column = solved_column(r, 1 + j);
    double sign = system->sign[place];
    r->lcp.z[j] = sign * (system->values[place] - kernels->dot(size, column, r->solved));
    for (int64_t i = 0; i <= j; i++) {
        double entry = hessian_entry(&r->hessian, slot[r->edge[i]], slot[place]) -
                       kernels->dot(size, column, solved_column(r, 1 + i));
        profile_column(&r->lcp.matrix, j)[i] = profile_column(&r->lcp.matrix, i)[j] =
            sign * system->sign[r->edge[i]] * entry;
    }
}

static enum outcome solve_complementarity(struct reduction *r, const struct system *system,
                                          riata_lcp solver)
{
    enum { COLUMNS_A_POLL = 32 };
    if (!lcp_resize(&r->lcp, r->edge_count))
        return NO_MEMORY;
    for (int64_t j = 0; j < r->edge_count; j++) {
        if ((j + 1) % COLUMNS_A_POLL == 0 && watch_poll(system->watch))
            return STOPPED;
        pose_column(r, system, j);
        if (profile_diagonal(&r->lcp.matrix, j) <
            LEAST_PIVOT * profile_diagonal(&r->hessian.matrix, r->hessian.slot[r->edge[j]]))
            return SINGULAR;
    }
    return lcp_solve(&r->lcp, solver, system->watch);
}

enum outcome reduction_solve(struct reduction *r, const struct system *system, riata_lcp solver)
{
    enum outcome outcome = hessian_load(&r->hessian, system);
    if (outcome != DONE)
        return outcome;
    if (!split(r, system))
        return NO_MEMORY;
    outcome =
        factor_definite(&r->factor, &r->hessian.matrix, r->members, r->active_count, system->watch);
    if (outcome == DONE)
        outcome = eliminate(r, system);
    if (outcome == DONE && r->edge_count)
        outcome = solve_complementarity(r, system, solver);
    if (outcome != DONE)
        return outcome;

    /* e_E = S x and e_A = -M_AA^-1 (q_A + M_AE e_E) */
    for (int64_t j = 0; j < r->edge_count; j++) {
        double e = system->values[r->edge[j]] = system->sign[r->edge[j]] * r->lcp.x[j];
        kernels->axpy(r->active_count, e, solved_column(r, 1 + j), r->solved);
    }
    solve_backward(&r->factor.l, r->solved);
    for (int64_t i = 0; i < r->active_count; i++)
        system->values[r->active[i]] = -r->solved[i];
    return DONE;
}

void reduction_free(struct reduction *r)
{
    hessian_free(&r->hessian);
    cholesky_free(&r->factor);
    lcp_free(&r->lcp);
    pool_release(&r->pool);
    *r = (struct reduction){0};
}
