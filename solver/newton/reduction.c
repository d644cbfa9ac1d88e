#include "solver/newton/reduction.h"

#include "solver/base/scalar.h"

static const double FEW_ENTRIES = 1 << 16, MOST_ENTRIES = 1 << 23;
static const double PRODUCTS_A_SOLVE = 1000; /* what conjugate gradients take on a hard system */
static const double FACTORING_SPEED = 8;     /* multiply-adds in cache for each streamed one */

static bool banded(const struct system *system)
{
    return system->g->band < system->g->block - 1;
}

bool reduction_affordable(const struct system *system)
{
    const struct smooth *g = system->g;
    double count = (double)system->count;
    if (count * count <= FEW_ENTRIES)
        return true;
    if (g->design && system->count > 2 * g->design->rows)
        return false; /* a product is far cheaper through the rows */
    double envelope = 0;
    double work = 0;
    double edges = 0;
    for (int64_t j = 0, end = 0; j < system->count; j++) {
        while (end < system->count && system->set[end] - system->set[j] <= g->band)
            end++;
        envelope += (double)(end - j);
        work += (double)(end - j) * (double)(end - j) / 2;
        edges += system->sign[j] != 0;
    }
    work = (work + edges * edges * edges) / FACTORING_SPEED + 2 * edges * envelope;
    bool wide = g->design && !banded(system) && g->n > g->design->rows;
    double room =
        wide ? smaller(MOST_ENTRIES, (double)g->n * (double)g->design->rows) : MOST_ENTRIES;
    return 2 * envelope + edges * count <= room && work <= PRODUCTS_A_SOLVE * g->product_cost;
}

static bool split(struct reduction *r, const struct system *system)
{
    int64_t edges = 0;
    for (int64_t j = 0; j < system->count; j++)
        edges += system->sign[j] != 0;
    int64_t entries = (system->count - edges) * (edges + 1);
    if (system->count > r->set_room || entries > r->solved_room) {
        pool_release(&r->pool);
        r->set_room = most(r->set_room, system->count + system->count / 2);
        r->solved_room = most(r->solved_room, entries + entries / 2);
        r->active = pool_indices(&r->pool, r->set_room);
        r->edge = pool_indices(&r->pool, r->set_room);
        r->cross = pool_doubles(&r->pool, r->set_room);
        r->solved = pool_doubles(&r->pool, r->solved_room);
    }
    if (r->pool.failed)
        return false;
    r->active_count = r->edge_count = 0;
    for (int64_t j = 0; j < system->count; j++) {
        if (system->sign[j])
            r->edge[r->edge_count++] = j;
        else
            r->active[r->active_count++] = j;
    }
    return true;
}

static enum outcome load_hessian(struct profile *m, const struct system *system)
{
    const int64_t *set = system->set;
    int64_t count = system->count;
    if (banded(system)) {
        if (!profile_shape(m, set, count, system->g->band))
            return NO_MEMORY;
        for (int64_t j = 0; j < count; j++) {
            int64_t rows = m->end[j] - m->first[j];
            smooth_block(system->g, set + m->first[j], rows, set + j, 1, profile_column(m, j),
                         rows);
        }
    } else {
        if (!profile_resize(m, count))
            return NO_MEMORY;
        smooth_block(system->g, set, count, set, count, m->values, m->stride);
    }
    if (watch_poll(system->watch))
        return STOPPED;
    for (int64_t j = 0; j < count; j++)
        m->values[m->offset[j] + j] += system->mu;
    return DONE;
}

static double entry_of(const struct profile *m, int64_t i, int64_t j)
{
    return i >= m->first[j] && i < m->end[j] ? m->values[m->offset[j] + i] : 0;
}

static double *solved_column(const struct reduction *r, int64_t column)
{
    return r->solved + column * r->active_count;
}

/* Column j of N = S (M_EE - M_EA M_AA^-1 M_AE) S down to its diagonal, and entry j of
 * z = S (q_E - M_EA M_AA^-1 q_A), where S holds the signs. The paper's are gamma times these. */
static void pose_column(struct reduction *r, const struct system *system, int64_t j)
{
    int64_t size = r->active_count;
    int64_t place = r->edge[j];
    for (int64_t i = 0; i < size; i++)
        r->cross[i] = entry_of(&r->hessian, r->active[i], place);
    copy_doubles(solved_column(r, 1 + j), r->cross, size);
    cholesky_solve(&r->factor, solved_column(r, 1 + j));

    double sign = system->sign[place];
    r->lcp.z[j] = sign * (system->values[place] + kernels->dot(size, r->cross, r->solved));
    for (int64_t i = 0; i <= j; i++) {
        double entry = entry_of(&r->hessian, r->edge[i], place) -
                       kernels->dot(size, r->cross, solved_column(r, 1 + i));
        profile_column(&r->lcp.matrix, j)[i] = profile_column(&r->lcp.matrix, i)[j] =
            sign * system->sign[r->edge[i]] * entry;
    }
}

static enum outcome solve_complementarity(struct reduction *r, const struct system *system,
                                          riata_lcp solver)
{
    enum { COLUMNS_A_POLL = 8 };
    if (!lcp_resize(&r->lcp, r->edge_count))
        return NO_MEMORY;
    for (int64_t j = 0; j < r->edge_count; j++) {
        if ((j + 1) % COLUMNS_A_POLL == 0 && watch_poll(system->watch))
            return STOPPED;
        pose_column(r, system, j);
        if (profile_diagonal(&r->lcp.matrix, j) <
            LEAST_PIVOT * profile_diagonal(&r->hessian, r->edge[j]))
            return SINGULAR;
    }
    return lcp_solve(&r->lcp, solver, system->watch);
}

enum outcome reduction_solve(struct reduction *r, const struct system *system, riata_lcp solver)
{
    enum outcome outcome = split(r, system) ? load_hessian(&r->hessian, system) : NO_MEMORY;
    if (outcome == DONE)
        outcome =
            factor_definite(&r->factor, &r->hessian, r->active, r->active_count, system->watch);
    if (outcome != DONE)
        return outcome;
    for (int64_t i = 0; i < r->active_count; i++)
        r->solved[i] = -system->values[r->active[i]];
    cholesky_solve(&r->factor, r->solved);
    if (r->edge_count && (outcome = solve_complementarity(r, system, solver)) != DONE)
        return outcome;

    /* e_E = S x and e_A = -M_AA^-1 (q_A + M_AE e_E) */
    for (int64_t j = 0; j < r->edge_count; j++) {
        double e = system->values[r->edge[j]] = system->sign[r->edge[j]] * r->lcp.x[j];
        kernels->axpy(r->active_count, -e, solved_column(r, 1 + j), r->solved);
    }
    for (int64_t i = 0; i < r->active_count; i++)
        system->values[r->active[i]] = r->solved[i];
    return DONE;
}

void reduction_free(struct reduction *r)
{
    profile_free(&r->hessian);
    cholesky_free(&r->factor);
    lcp_free(&r->lcp);
    pool_release(&r->pool);
    *r = (struct reduction){0};
}
