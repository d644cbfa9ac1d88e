/* Coordinate descent on the columns themselves. A sparse column is centred through two scalars,
 * so that its update touches its own rows alone. */
#include "solver/auto/iterative.h"
#include "solver/matrices/column.h"

static double sparse_diagonal(const struct smooth *g, struct column column, double shift,
                              double scale, double h_sum, double *h_product)
{
    double product = 0;
    double squares = 0;
    for (int64_t i = 0; i < column.count; i++) {
        double value = scale * column.values[i];
        double weighted = value * (g->h ? g->h[column.rows[i]] : g->uniform_h);
        product += weighted;
        squares += weighted * value;
    }
    *h_product = product;
    shift *= scale;
    return squares + shift * (shift * h_sum - 2 * product);
}

static double h_sum(const struct smooth *g)
{
    return g->h ? kernels->sum(g->design->rows, g->h) : g->uniform_h * (double)g->design->rows;
}

/* A column's product with h is scaled, and is centred if the column is full. */
void sweeps_measure(struct iterative *solver, const struct model *model)
{
    const struct smooth *g = solver->g;
    struct design *a = g->design;
    double sum = h_sum(g);
    for (int64_t j = 0; j < model->count; j++) {
        int64_t k = model->set[j];
        struct column column = solver->columns[j] = a->ops->column(a, k);
        double diagonal = 0;
        if (column.rows) {
            diagonal = sparse_diagonal(g, column, design_shift(a, k), design_scale(a, k), sum,
                                       &solver->h_products[j]);
        } else if (g->quadratic && !g->mean) { /* h is the rows' weights, which the survey had */
            diagonal = a->norm[k] * a->norm[k];
            solver->h_products[j] = g->intercept && k == g->n - 1 ? sum : 0;
        } else {
            double *scaled = solver->residual;
            kernels->column_copy(a->rows, design_scale(a, k), column.values, design_shift(a, k),
                                 NULL, scaled);
            struct moments sums = kernels->moments(a->rows, scaled, 0, g->h, scaled);
            diagonal = sums.squares * (g->h ? 1 : g->uniform_h);
            solver->h_products[j] = sums.sum * (g->h ? 1 : g->uniform_h);
        }
        solver->diagonal[j] = model_curvature(model, j, diagonal + (g->ridge ? g->ridge[k] : 0));
    }
}

struct sweeps sweeps_begin(struct iterative *solver, const struct model *model)
{
    zero_doubles(solver->residual, solver->g->design->rows);
    copy_doubles(solver->vector[0], model->z, model->count);
    return (struct sweeps){.h_sum = h_sum(solver->g)};
}

/* (column - shift)'residual, once that is up to date. */
static double residual_product(const struct iterative *solver, struct sweeps *sweeps,
                               struct column column, double shift)
{
    const double *h = solver->g->h;
    const double *owed = sweeps->owed.values;
    int64_t rows = solver->g->design->rows;
    sweeps->owed.values = NULL;
    if (!column.rows)
        return owed ? kernels->column_axpy_dot(rows, sweeps->owed.factor, owed, sweeps->owed.shift,
                                               h, solver->residual, column.values, shift)
                    : kernels->column_dot(rows, column.values, shift, solver->residual);
    if (owed)
        kernels->column_axpy(rows, sweeps->owed.factor, owed, sweeps->owed.shift, h,
                             solver->residual);
    return sparse_dot(column, solver->residual) - shift * sweeps->sum;
}

static double slope_now(const struct iterative *solver, const struct model *model,
                        struct sweeps *sweeps, int64_t j, struct column column)
{
    const struct smooth *g = solver->g;
    int64_t k = model->set[j];
    double product = residual_product(solver, sweeps, column, design_shift(g->design, k));
    double slope = model->slope[j] + design_scale(g->design, k) * product +
                   sweeps->h_multiple * solver->h_products[j];
    return g->ridge ? slope + g->ridge[k] * (model->z[j] - solver->vector[0][j]) : slope;
}

static void move(const struct iterative *solver, const struct model *model, struct sweeps *sweeps,
                 int64_t j, struct column column, double change)
{
    const struct smooth *g = solver->g;
    double shift = design_shift(g->design, model->set[j]);
    double factor = change * design_scale(g->design, model->set[j]);
    sweeps->sum += change * solver->h_products[j];
    if (!column.rows) {
        sweeps->owed.values = column.values;
        sweeps->owed.factor = g->h ? factor : factor * g->uniform_h;
        sweeps->owed.shift = shift;
        return;
    }
    sweeps->h_multiple -= factor * shift;
    sweeps->sum -= factor * shift * sweeps->h_sum;
    if (!g->h) {
        column_axpy(column, factor * g->uniform_h, solver->residual);
        return;
    }
    for (int64_t i = 0; i < column.count; i++)
        solver->residual[column.rows[i]] += factor * column.values[i] * g->h[column.rows[i]];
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

/* The processor cannot foresee a shuffled order, and a short column is over before it catches up.
 */
static void fetch_early(struct column column)
{
    for (int64_t i = 0; i < least(column.count, 64) && column.rows; i += 8) {
        __builtin_prefetch(column.values + i);
        __builtin_prefetch(column.rows + i);
    }
}

struct progress sweeps_next(struct iterative *solver, struct model *model, struct sweeps *sweeps)
{
    struct progress progress = {0};
    const int64_t *order = shuffle(solver, model->count);
    for (int64_t i = 0; i < model->count; i++) {
        int64_t j = order[i];
        struct column column = solver->columns[j];
        fetch_early(solver->columns[order[least(i + 2, model->count - 1)]]);
        double slope = slope_now(solver, model, sweeps, j, column);
        progress.violation =
            larger(progress.violation, model_steepness(model, j, slope) / model->norm[j]);
        double z = model_best(model, j, slope, solver->diagonal[j]);
        if (z == model->z[j])
            continue;
        progress.changes += model_side(model, j, z) != model_side(model, j, model->z[j]);
        move(solver, model, sweeps, j, column, z - model->z[j]);
        model->z[j] = z;
    }
    solver->work++;
    return progress;
}

void sweeps_end(struct iterative *solver, struct model *model, struct sweeps *sweeps)
{
    for (int64_t j = 0; j < model->count; j++)
        model->slope[j] = slope_now(solver, model, sweeps, j, solver->columns[j]);
    solver->work += 0.5;
}
