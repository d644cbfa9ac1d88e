#include "solver/newton/direction.h"

#include "solver/newton/projected_cg.h"

/* Conjugate gradients leave |G d + F| at most these shares of |F|. Any share below 1 - sigma keeps
 * d a direction of descent. */
static const double EXACT = 1e-11, INEXACT = 0.01, TOLERABLE = 0.4;

void direction_open(struct direction *direction, int64_t n, riata_lcp solver, struct watch *watch,
                    struct pool *pool)
{
    *direction = (struct direction){.d = pool_doubles(pool, n),
                                    .solver = solver,
                                    .watch = watch,
                                    .set = pool_indices(pool, n),
                                    .sign = pool_take(pool, n, sizeof(int8_t)),
                                    .values = pool_doubles(pool, n)};
}

void direction_close(struct direction *direction)
{
    reduction_free(&direction->reduction);
}

/* Sorts the coordinates into the index sets, sets d = -u outside A, and poses the rest. */
static struct system pose(struct direction *direction, const struct equation *f,
                          enum index_sets sets, struct newton_row *row)
{
    struct smooth *g = f->task->g;
    double *d = direction->d;
    int64_t count = 0;
    bool moves = false;
    row->system_size = 0;
    for (int64_t k = 0; k < g->n; k++) {
        enum index_set set = index_set_of(f, sets, k);
        d[k] = set == ACTIVE ? 0 : -g->x[k];
        moves |= d[k] != 0;
        row->system_size += set == ACTIVE;
        direction->set[count] = k;
        direction->sign[count] = (int8_t)set;
        count += set != I_ZERO;
    }
    row->lcp_size = count - row->system_size;

    smooth_freeze(g, 0);
    double *q = direction->values; /* first M d on all coordinates, then packed in place */
    if (moves)
        smooth_product(g, NULL, g->n, d, q);
    for (int64_t j = 0; j < count; j++) {
        int64_t k = direction->set[j];
        q[j] = residual_of(f, k) / f->gamma + (moves ? q[k] + f->mu * d[k] : 0);
    }
    return (struct system){.g = g,
                           .mu = f->mu,
                           .watch = direction->watch,
                           .count = count,
                           .set = direction->set,
                           .sign = direction->sign,
                           .values = q};
}

/* Takes from the front of `rest` the coordinates that share a diagonal block of the Hessian. */
static struct system take_block(struct system *rest)
{
    struct system block = *rest;
    int64_t end = (rest->set[0] / rest->g->block + 1) * rest->g->block;
    block.count = 0;
    while (block.count < rest->count && rest->set[block.count] < end)
        block.count++;
    rest->count -= block.count;
    rest->set += block.count;
    rest->sign += block.count;
    rest->values += block.count;
    return block;
}

static bool blocks_affordable(struct system rest)
{
    while (rest.count) {
        struct system block = take_block(&rest);
        if (!reduction_affordable(&block))
            return false;
    }
    return true;
}

static enum outcome solve_by_blocks(struct direction *direction, struct system rest)
{
    enum outcome outcome = DONE;
    while (outcome == DONE && rest.count) {
        struct system block = take_block(&rest);
        outcome = reduction_solve(&direction->reduction, &block, direction->solver);
    }
    return outcome;
}

/* A'HA has no more rank than A has rows. */
static bool lacks_rank(const struct equation *f, int64_t active)
{
    const struct smooth *g = f->task->g;
    return f->mu == 0 && !g->ridge && g->design && active > g->design->rows;
}

enum outcome direction_find(struct direction *direction, const struct equation *f,
                            enum index_sets sets, struct newton_row *row)
{
    struct system system = pose(direction, f, sets, row);
    if (lacks_rank(f, row->system_size))
        return SINGULAR;
    enum outcome outcome;
    if (blocks_affordable(system)) {
        row->solves = row->lcp_size + 1;
        outcome = solve_by_blocks(direction, system);
    } else {
        double size = sqrt(equation_merit(f)) / f->gamma;
        row->solves = 0;
        outcome = projected_cg(&system, (f->centre ? INEXACT : EXACT) * size, TOLERABLE * size,
                               &row->solves);
    }
    for (int64_t j = 0; outcome == DONE && j < system.count; j++)
        direction->d[system.set[j]] += system.values[j];
    return outcome;
}
