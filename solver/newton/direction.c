#include "solver/newton/direction.h"

#include "solver/newton/projected_cg.h"

/* Conjugate gradients leave |G d + F| at most these shares of |F|. Any share below 1 - sigma keeps
 * d a direction of descent. */
static const double EXACT = 1e-11, INEXACT = 0.01, TOLERABLE = 0.4;
enum { FEW_PRODUCTS = 30, MOST_PRODUCTS = 5000 };

void direction_open(struct direction *direction, int64_t n, riata_lcp solver, struct watch *watch,
                    struct pool *pool)
{
    *direction = (struct direction){.d = pool_doubles(pool, n),
                                    .solver = solver,
                                    .watch = watch,
                                    .set = pool_indices(pool, n),
                                    .sign = pool_take(pool, n, sizeof(int8_t)),
                                    .values = pool_doubles(pool, n),
                                    .packed = pool_doubles(pool, n)};
}

void direction_close(struct direction *direction)
{
    reduction_free(&direction->reduction);
}

/* Sets d = -u outside A, and lists all coordinates but those of I0 that stay at 0. */
static int64_t classify(struct direction *direction, const struct equation *f, enum index_sets sets)
{
    const struct smooth *g = f->task->g;
    int64_t count = 0;
    for (int64_t k = 0; k < g->n; k++) {
        enum index_set set = index_set_of(f, sets, k);
        direction->d[k] = set == ACTIVE ? 0 : -g->x[k];
        direction->set[count] = k;
        direction->sign[count] = (int8_t)set;
        count += set != I_ZERO || g->x[k] != 0;
    }
    return count;
}

/* values = the Hessian times d, on the list. Near the end d is 0 there, and this is free. */
static void multiply(struct direction *direction, struct smooth *g, int64_t count)
{
    bool moves = false;
    for (int64_t j = 0; j < count; j++) {
        direction->packed[j] = direction->d[direction->set[j]];
        moves |= direction->packed[j] != 0;
    }
    if (moves)
        smooth_product(g, direction->set, count, direction->packed, direction->values);
    else
        zero_doubles(direction->values, count);
}

/* Drops I0 from the list, which leaves the system. */
static struct system pose(struct direction *direction, const struct equation *f,
                          enum index_sets sets, struct newton_row *row)
{
    struct smooth *g = f->task->g;
    int64_t count = classify(direction, f, sets);
    smooth_freeze(g, 0);
    double *q = direction->values;
    multiply(direction, g, count);

    int64_t kept = 0;
    row->system_size = 0;
    for (int64_t j = 0; j < count; j++) {
        int64_t k = direction->set[j];
        if (direction->sign[j] == I_ZERO)
            continue;
        row->system_size += direction->sign[j] == ACTIVE;
        q[kept] = residual_of(f, k) / f->gamma + q[j] + f->mu * direction->d[k];
        direction->set[kept] = k;
        direction->sign[kept++] = direction->sign[j];
    }
    row->lcp_size = kept - row->system_size;
    return (struct system){.g = g,
                           .mu = f->mu,
                           .watch = direction->watch,
                           .count = kept,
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

/* Of the dearest block. */
static double cost_of_factoring(struct system rest)
{
    double cost = 0;
    while (rest.count) {
        struct system block = take_block(&rest);
        cost = larger(cost, reduction_cost(&block));
    }
    return cost;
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

/* The paper's steps, a split Hessian and a named complementarity solver get a factorisation
 * wherever one can be had. Otherwise conjugate gradients go first, for as long as it would take. */
static enum outcome solve(struct direction *direction, const struct equation *f,
                          const struct system *system, struct newton_row *row)
{
    double cost = cost_of_factoring(*system);
    bool can_factor = cost <= MOST_PRODUCTS;
    bool may_choose =
        f->centre && system->g->block == system->g->n && direction->solver == RIATA_LCP_AUTO;
    row->solves = 0;
    if (!can_factor || (may_choose && cost > FEW_PRODUCTS)) {
        double size = sqrt(equation_merit(f)) / f->gamma;
        struct effort effort = {.goal = (f->centre ? INEXACT : EXACT) * size,
                                .enough = (can_factor ? INEXACT : TOLERABLE) * size,
                                .products = can_factor ? (int64_t)cost : MOST_PRODUCTS};
        enum outcome outcome = projected_cg(system, effort, &row->solves);
        if (outcome != SINGULAR || !can_factor)
            return outcome;
    }
    row->solves += row->lcp_size + 1;
    return solve_by_blocks(direction, *system);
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
    enum outcome outcome = solve(direction, f, &system, row);
    for (int64_t j = 0; outcome == DONE && j < system.count; j++)
        direction->d[system.set[j]] += system.values[j];
    return outcome;
}
