/* Coordinate descent on the columns of a stored design. */
#include "solver/auto/iterative.h"

static double ridge_of(const struct iterative *solver, const struct model *model, int64_t j)
{
    return solver->g->ridge ? solver->g->ridge[model->set[j]] : 0;
}

void sweeps_measure(struct iterative *solver, const struct model *model)
{
    struct sweeper *sweeper = solver->sweeper;
    sweeper->ops->measure(sweeper, model, model_violation(model), solver->diagonal);
    for (int64_t j = 0; j < model->count; j++)
        solver->diagonal[j] =
            model_curvature(model, j, solver->diagonal[j] + ridge_of(solver, model, j));
}

void sweeps_begin(struct iterative *solver, const struct model *model)
{
    solver->sweeper->ops->clear(solver->sweeper);
    copy_doubles(solver->vector[0], model->z, model->count);
}

static double slope_now(const struct iterative *solver, const struct model *model, int64_t j,
                        int64_t soon)
{
    return model->slope[j] + solver->sweeper->ops->entry(solver->sweeper, j, soon) +
           ridge_of(solver, model, j) * (model->z[j] - solver->vector[0][j]);
}

/* In a fixed order, sweeps crawl wherever the columns share a direction, as positive ones do. The
 * generator starts alike in every solve. */
static const int64_t *shuffle(struct iterative *solver, int64_t count)
{
    int64_t *order = solver->face;
    for (int64_t i = 0; i < count; i++) {
        solver->random = solver->random * 6364136223846793005U + 1442695040888963407U;
        int64_t j = (int64_t)((solver->random >> 32) * (uint64_t)(i + 1) >> 32);
        order[i] = i;
        order[i] = order[j];
        order[j] = i;
    }
    return order;
}

struct progress sweeps_next(struct iterative *solver, struct model *model)
{
    struct progress progress = {0};
    const int64_t *order = shuffle(solver, model->count);
    for (int64_t i = 0; i < model->count; i++) {
        int64_t j = order[i];
        double slope = slope_now(solver, model, j, order[least(i + 2, model->count - 1)]);
        progress.violation =
            larger(progress.violation, model_steepness(model, j, slope) / model->norm[j]);
        double z = model_best(model, j, slope, solver->diagonal[j]);
        if (z == model->z[j])
            continue;
        progress.changes += model_side(model, j, z) != model_side(model, j, model->z[j]);
        solver->sweeper->ops->add(solver->sweeper, j, z - model->z[j]);
        model->z[j] = z;
    }
    solver->work++;
    return progress;
}

void sweeps_end(struct iterative *solver, struct model *model)
{
    for (int64_t j = 0; j < model->count; j++)
        model->slope[j] = slope_now(solver, model, j, j);
    solver->work += 0.5;
}

void sweeps_product(struct iterative *solver, const struct model *model, const int64_t *places,
                    int64_t count, const double *v, double *out)
{
    struct sweeper *sweeper = solver->sweeper;
    sweeper->ops->clear(sweeper);
    for (int64_t i = 0; i < count; i++)
        if (v[i] != 0)
            sweeper->ops->add(sweeper, places ? places[i] : i, v[i]);
    for (int64_t i = count - 1; i >= 0; i--) { /* the last are still in the cache */
        int64_t j = places ? places[i] : i;
        out[i] = sweeper->ops->entry(sweeper, j, j) + ridge_of(solver, model, j) * v[i];
    }
}
