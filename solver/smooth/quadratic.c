/* g(u) = u'Qu / 2 - c'u. Column k's norm is sqrt(Q[k, k] + ridge), as it would be for Q = A'A. The
 * certificate measures a violation against the slopes of the quadratic part at the point, so that
 * a large c[k] which the penalty or a bound holds back cannot hide the others. */
#include "solver/base/scalar.h"
#include "solver/kernels/kernels.h"
#include "solver/matrices/column.h"
#include "solver/smooth/smooth.h"

struct quadratic {
    struct smooth g;
    const riata_matrix *q;
    double *scale; /* g.scale, or ones */
    double *c;     /* scaled */
    double *qx;    /* at the point */
    double *scratch;
};

/* out = Q v on all rows, for the scaled Q and a v given on `set`. */
static void multiply(const struct quadratic *term, const int64_t *set, int64_t count,
                     const double *v, double *out)
{
    zero_doubles(out, term->g.n);
    for (int64_t j = 0; j < count; j++) {
        int64_t k = set ? set[j] : j;
        if (v[j] != 0)
            column_axpy(matrix_column(term->q, k), term->scale[k] * v[j], out);
    }
    kernels->column_copy(term->g.n, 1, out, 0, term->scale, out);
}

static double evaluate(struct smooth *g)
{
    struct quadratic *term = (struct quadratic *)g;
    multiply(term, NULL, g->n, g->x, term->qx);
    return kernels->dot(g->n, g->x, term->qx) / 2 - kernels->dot(g->n, g->x, term->c);
}

static void slopes(struct smooth *g, const int64_t *set, int64_t count, double *out)
{
    const struct quadratic *term = (const struct quadratic *)g;
    for (int64_t j = 0; j < count; j++) {
        int64_t k = set ? set[j] : j;
        out[j] = term->qx[k] - term->c[k];
    }
}

/* The largest |c[k]| / norm[k] on the support. */
static double largest_pull(const struct quadratic *term)
{
    const struct smooth *g = &term->g;
    double pull = 0;
    for (int64_t k = 0; k < g->n; k++)
        if (g->x[k] != 0)
            pull = larger(pull, fabs(term->c[k]) / g->norm[k]);
    return pull;
}

static struct yardstick yardstick(struct smooth *g)
{
    const struct quadratic *term = (const struct quadratic *)g;
    double size = 1e-6 * largest_pull(term); /* for the rounding of c */
    for (int64_t k = 0; k < g->n; k++)
        if (g->norm[k] > 0)
            size = larger(size,
                          fabs(term->qx[k] + (g->ridge ? g->ridge[k] * g->x[k] : 0)) / g->norm[k]);
    return (struct yardstick){.size = size, .capped = true};
}

static void block(struct smooth *g, const int64_t *rows, int64_t row_count, const int64_t *cols,
                  int64_t col_count, double *out, int64_t stride)
{
    const struct quadratic *term = (const struct quadratic *)g;
    for (int64_t j = 0; j < col_count; j++) {
        struct column column = matrix_column(term->q, cols[j]);
        for (int64_t i = 0; i < row_count; i++)
            out[i + j * stride] =
                term->scale[rows[i]] * column_entry(column, rows[i]) * term->scale[cols[j]];
    }
}

static void product(struct smooth *g, const int64_t *set, int64_t count, const double *v,
                    double *out)
{
    const struct quadratic *term = (const struct quadratic *)g;
    multiply(term, set, count, v, term->scratch);
    for (int64_t j = 0; j < count; j++)
        out[j] = term->scratch[set ? set[j] : j];
}

/* Along x, J is t^2 x'Qx / 2 - t gain. It has no minimum if x'Qx is 0 but for rounding. */
static bool recedes(struct smooth *g, double penalty, double held)
{
    const struct quadratic *term = (const struct quadratic *)g;
    double squares = 0;
    for (int64_t k = 0; k < g->n; k++)
        squares += g->norm[k] * g->x[k] * g->norm[k] * g->x[k];
    double curvature = kernels->dot(g->n, g->x, term->qx);
    double pull = largest_pull(term);
    double gain = kernels->dot(g->n, g->x, term->c) - penalty - 1e3 * pull * held;
    return curvature <= 1e-14 * squares && gain > 4 * curvature &&
           gain > 1e-10 * pull * sqrt(squares);
}

/* The half-width of the band that holds a sparse Q. */
static int64_t bandwidth(const riata_matrix *q)
{
    int64_t band = 0;
    for (int64_t k = 0; k < q->cols; k++) {
        struct column column = matrix_column(q, k);
        if (!column.rows)
            return q->cols;
        if (column.count)
            band = most(band, most(k - column.rows[0], column.rows[column.count - 1] - k));
    }
    return band;
}

static void measure_columns(struct quadratic *term, const struct smooth_request *request,
                            double *norm)
{
    const double *c = request->problem->target;
    bool as_posed = request->as_posed;
    struct smooth *g = &term->g;
    double size = 0;
    for (int64_t k = 0; k < g->n; k++) {
        norm[k] = sqrt(column_entry(matrix_column(term->q, k), k) + request->problem->ridge);
        size = norm[k] > 0 ? larger(size, fabs(c[k]) / norm[k]) : size;
    }
    size = size > 0 ? size : 1;
    g->unit = as_posed || size > 1e-30 ? 1 : 1 / inverse_power_of_two(size);
    for (int64_t k = 0; k < g->n; k++) {
        /* Where g is linear in a coordinate, its slope is measured against itself. */
        norm[k] = norm[k] > 0 ? norm[k] : fabs(c[k]) / size;
        term->scale[k] = as_posed ? 1 : inverse_power_of_two(norm[k]);
        norm[k] *= term->scale[k];
        term->c[k] = c[k] * term->scale[k] / g->unit;
    }
}

riata_error quadratic_open(const struct smooth_request *request, struct pool *pool,
                           struct smooth **g)
{
    static const struct smooth_ops ops = {evaluate, slopes,  yardstick, NULL,
                                          block,    product, recedes};
    const riata_matrix *q = request->problem->matrix;
    struct quadratic *term = pool_zeros(pool, 1, sizeof *term);
    if (!term)
        return RIATA_ERROR_MEMORY;
    smooth_init(&term->g, &ops, q->cols, pool);
    term->q = q;
    term->scale = pool_doubles(pool, q->cols);
    term->c = pool_doubles(pool, q->cols);
    term->qx = pool_doubles(pool, q->cols);
    term->scratch = pool_doubles(pool, q->cols);
    double *norm = pool_doubles(pool, q->cols);
    if (pool->failed)
        return RIATA_ERROR_MEMORY;
    measure_columns(term, request, norm);
    *g = &term->g;
    term->g.quadratic = true;
    term->g.norm = norm;
    term->g.scale = term->scale;
    term->g.band = bandwidth(q);
    if (q->starts)
        term->g.product_cost = 3 * (double)q->starts[q->cols];
    smooth_move(*g, term->g.x);
    smooth_gradient(*g);
    return RIATA_OK;
}
