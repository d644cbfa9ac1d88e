#include "solver/smooth/linear.h"

#include "solver/base/scalar.h"
#include "solver/smooth/loss.h"

static void predict(struct linear *term)
{
    int64_t m = term->rows.n;
    double per_unit = 1 / term->g.unit;
    if (loss_of(term->loss)->link)
        zero_doubles(term->p, m);
    else
        kernels->column_copy(m, -per_unit, term->rows.y, 0, NULL, term->p);
    if (term->offset)
        kernels->axpy(m, per_unit, term->offset, term->p);
    if (term->g.design)
        term->g.design->ops->apply(term->g.design, term->g.x, term->p);
}

static double apply_loss(struct linear *term)
{
    term->sums = kernels->loss[term->loss].evaluate(&term->rows, term->sd);
    return isfinite(term->sums.slope) ? term->sums.value : INFINITY;
}

static double evaluate(struct smooth *g)
{
    struct linear *term = (struct linear *)g;
    predict(term);
    return apply_loss(term);
}

static void slopes(struct smooth *g, const int64_t *set, int64_t count, double *out)
{
    g->design->ops->adjoint(g->design, ((struct linear *)g)->sd, set, count, out);
}

/* The intercept in the task's unit, and the sum of the magnitudes that centring takes from it. */
static double uncentred_intercept(const struct smooth *g, double *taken)
{
    double b = g->x[g->n - 1];
    *taken = 0;
    int64_t cols = g->n - 1;
    for (int64_t k = next_nonzero(g->x, 0, cols); k < cols; k = next_nonzero(g->x, k + 1, cols)) {
        double part = g->design->mean[k] * design_scale(g->design, k) * g->x[k];
        b -= g->design->shift ? part : 0;
        *taken += fabs(part);
    }
    return b;
}

double linear_intercept(const struct linear *term)
{
    double taken = 0;
    return term->g.intercept ? term->g.unit * uncentred_intercept(&term->g, &taken) : 0;
}

static struct yardstick yardstick(struct smooth *g)
{
    const struct linear *term = (const struct linear *)g;
    struct yardstick stick = {.size = larger(sqrt(term->sums.slope), 1e-6 * term->null_size)};
    if (g->intercept) {
        double taken = 0;
        double b = uncentred_intercept(g, &taken);
        stick.allowance = 1e-15 * (fabs(b) + taken) * sqrt(term->sums.curvature);
    }
    return stick;
}

static void freeze(struct smooth *g, double damping)
{
    struct linear *term = (struct linear *)g;
    kernels->loss[term->loss].curve(&term->rows, damping, term->h);
    g->design->ops->weigh(g->design, g->h, 0);
}

static void block(struct smooth *g, const int64_t *rows, int64_t row_count, const int64_t *cols,
                  int64_t col_count, double *out, int64_t stride)
{
    g->design->ops->gram(g->design, rows, row_count, cols, col_count, out, stride);
}

static void product(struct smooth *g, const int64_t *set, int64_t count, const double *v,
                    double *out)
{
    struct linear *term = (struct linear *)g;
    double *q = term->scratch;
    if (set && !term->spread_is_zero)
        zero_doubles(term->spread, g->n);
    term->spread_is_zero |= set != NULL;
    for (int64_t j = 0; set && j < count; j++)
        term->spread[set[j]] = v[j];
    zero_doubles(q, term->rows.n);
    g->design->ops->apply(g->design, set ? term->spread : v, q);
    for (int64_t j = 0; set && j < count; j++)
        term->spread[set[j]] = 0;
    if (g->h || g->uniform_h != 1)
        kernels->column_copy(term->rows.n, g->h ? 1 : g->uniform_h, q, 0, g->h, q);
    g->design->ops->adjoint(g->design, q, set, count, out);
}

void linear_fit_intercept(struct linear *term)
{
    double *b = &term->g.x[term->g.n - 1];
    *b = 0;
    predict(term);
    *b = loss_best_shift(term->loss, &term->rows, term->mean_target, term->scratch);
}

/* Of a vector in the task's unit, under the caller's weights and in the caller's unit. */
static double weighted_norm(const struct linear *term, const double *v)
{
    double squares = kernels->moments(term->rows.n, v, 0, term->rows.weights, v).squares;
    return term->g.unit * sqrt(squares) * (term->rows.weights ? sqrt(term->total_weight) : 1);
}

/* Under a link, the loss's slope is the fitted value less the target. */
double linear_residual_norm(const struct linear *term)
{
    if (loss_of(term->loss)->link)
        return sqrt(term->sums.slope) * sqrt(term->total_weight);
    return weighted_norm(term, term->p);
}

/* ---- Opening ---- */

/* A regression's weights are scaled to sum to 1. */
static void weigh_rows(struct linear *term, const struct smooth_request *request, struct pool *pool)
{
    const riata_problem *problem = request->problem;
    int64_t m = term->rows.n;
    bool regression = problem->type == RIATA_REGRESSION;
    term->total_weight = regression ? (double)m : 1;
    term->rows.weights = request->weights;
    if (regression && problem->sample_weights && !request->weights) {
        double *weights = pool_doubles(pool, m);
        term->total_weight = kernels->sum(m, problem->sample_weights);
        for (int64_t i = 0; weights && i < m; i++)
            weights[i] = problem->sample_weights[i] / term->total_weight;
        term->rows.weights = weights;
    }
    term->rows.weight = 1 / term->total_weight;
}

static void describe_targets(struct linear *term)
{
    const struct loss_rows *rows = &term->rows;
    double lowest = term->loss == RIATA_LOGISTIC ? 0 : -INFINITY;
    double *centred = term->scratch;
    double pivot = 0; /* a target with weight, which makes constant ones exactly their mean */
    for (int64_t i = 0; i < rows->n; i++) {
        centred[i] = larger(rows->y[i], lowest);
        if (rows->weights && rows->weights[i] == 0)
            continue;
        pivot = centred[i];
        term->weighted_rows++;
    }
    double sum = kernels->moments(rows->n, centred, pivot, rows->weights, centred).sum;
    term->mean_target = pivot + (rows->weights ? sum : sum * rows->weight);
    kernels->column_copy(rows->n, 1 / term->g.unit, centred, term->mean_target, NULL, centred);
    term->target_spread = weighted_norm(term, centred);
}

/* Residuals whose squares would underflow are measured in a unit near their size. */
static double residual_unit(const struct linear *term)
{
    const double smallest = 1e-30;
    double largest = 0;
    for (int64_t i = 0; i < term->rows.n && largest < smallest; i++)
        largest = larger(largest, fabs(term->rows.y[i] - (term->offset ? term->offset[i] : 0)));
    return largest < smallest ? 1 / inverse_power_of_two(largest) : 1;
}

static void describe_rows(struct linear *term, const struct smooth_request *request)
{
    const riata_problem *problem = request->problem;
    struct smooth *g = &term->g;
    g->quadratic = problem->loss == RIATA_SQUARED;
    if (!loss_of(problem->loss)->link && !request->as_posed)
        g->unit = residual_unit(term);
    term->rows.unit = g->unit;
    term->rows.parameter = problem->loss == RIATA_HUBER ? problem->delta / g->unit : problem->rho;
    if (problem->type == RIATA_REGRESSION)
        describe_targets(term);
    else
        term->weighted_rows = term->rows.n;
    g->h = g->quadratic ? term->rows.weights : term->h;
    g->uniform_h = term->rows.weight;
}

static riata_error open_design(struct linear *term, const struct smooth_request *request,
                               struct pool *pool)
{
    const riata_matrix *matrix = request->problem->matrix;
    struct smooth *g = &term->g;
    struct design_request wanted = {.weights = term->rows.weights,
                                    .weight = term->rows.weight,
                                    .intercept = g->intercept,
                                    .as_posed = request->as_posed,
                                    .d = term->sd,
                                    .slopes = g->gradient,
                                    .watch = request->watch};
    struct design *design = NULL;
    riata_error error = matrix->kind->open(matrix, &wanted, pool, &design);
    if (error == RIATA_ERROR_INPUT)
        (void)matrix->kind->check(matrix, true, request->fault); /* to name the entry */
    if (error)
        return error;
    g->design = design;
    g->has_gradient = true;
    g->norm = design->norm;
    g->scale = design->scale;
    g->mean = design->shift ? NULL : design->mean;
    g->band = design->band;
    g->block = request->weights ? g->n : design->block; /* whose rows weigh alike */
    g->deviation = design->deviation;
    g->product_cost = 2 * design->product_cost;
    if (g->quadratic)
        design->ops->weigh(design, g->h, g->uniform_h);
    return RIATA_OK;
}

riata_error linear_open(const struct smooth_request *request, struct pool *pool, struct smooth **g)
{
    static const struct smooth_ops ops = {evaluate, slopes,  yardstick, freeze,
                                          block,    product, NULL};
    const riata_problem *problem = request->problem;
    bool regression = problem->type == RIATA_REGRESSION;
    bool intercept = regression && problem->intercept;
    int64_t m = problem->matrix->rows;
    struct linear *term = pool_zeros(pool, 1, sizeof *term);
    if (!term)
        return RIATA_ERROR_MEMORY;
    smooth_init(&term->g, &ops, problem->matrix->cols + intercept, pool);
    term->g.intercept = intercept;
    term->loss = problem->loss;
    term->offset = regression ? problem->offset : NULL;
    term->p = pool_doubles(pool, m);
    term->sd = pool_doubles(pool, m);
    term->h = problem->loss == RIATA_SQUARED ? NULL : pool_doubles(pool, m);
    term->scratch = pool_doubles(pool, intercept ? 2 * m : m);
    term->spread = pool_doubles(pool, term->g.n);
    term->rows = (struct loss_rows){.n = m, .p = term->p, .y = problem->target};
    weigh_rows(term, request, pool);
    if (pool->failed)
        return RIATA_ERROR_MEMORY;
    describe_rows(term, request);

    /* At u = 0 the loss needs no design, and the design's first pass can then give the slopes. */
    if (intercept) {
        linear_fit_intercept(term);
        kernels->column_copy(m, 1, term->p, -term->g.x[term->g.n - 1], NULL, term->p);
    } else {
        predict(term);
    }
    term->g.value = apply_loss(term);
    term->null_size = sqrt(term->sums.slope);
    *g = &term->g;
    return open_design(term, request, pool);
}
