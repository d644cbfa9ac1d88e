/* Convolution with a kernel of rank one, such as a Gaussian or a box: down the columns with one
 * factor, and then along the rows with the other. */
#include "solver/matrices/convolution/tiles.h"
#include "solver/matrices/convolution/ways.h"

#include <float.h>

struct separable {
    struct tiles tiles;
    double *factors;  /* the column, and then the row */
    double *reversed; /* the same, each in reverse */
    double *between;  /* STENCIL_ROWS rows after the first pass */
};

/* The factors are the column and the row through the largest tap, the row divided by it. */
struct cross {
    const double *column, *row;
    double peak;
};

static struct cross find_cross(const struct filter *filter)
{
    int64_t best = 0;
    for (int64_t i = 1; i < filter->rows * filter->cols; i++)
        if (fabs(filter->taps[i]) > fabs(filter->taps[best]))
            best = i;
    int64_t col = best % filter->cols;
    return (struct cross){filter->taps + col, filter->taps + best - col, filter->taps[best]};
}

/* The factors must give each tap to the rounding of the largest, and to 12 digits of its own:
 * at a border, a column may hold nothing but small taps. */
static bool has_rank_one(const struct filter *filter)
{
    struct cross cross = find_cross(filter);
    if (cross.peak == 0)
        return false;
    double rounding = 8 * DBL_EPSILON * fabs(cross.peak);
    for (int64_t r = 0; r < filter->rows; r++)
        for (int64_t c = 0; c < filter->cols; c++) {
            double tap = filter->taps[r * filter->cols + c];
            double product = cross.column[r * filter->cols] * (cross.row[c] / cross.peak);
            if (fabs(product - tap) > smaller(rounding, 1e-12 * fabs(tap)) + FILTER_FLOOR)
                return false;
        }
    return true;
}

static double separable_cost(const struct filter *filter)
{
    if (!has_rank_one(filter))
        return INFINITY;
    double each = 2.5 + 0.08 * (double)filter->rows + 0.15 * (double)filter->cols;
    return (double)filter->height * (double)filter->width * each;
}

static void *separable_plan(const struct filter *filter, struct pool *pool)
{
    struct separable *plan = pool_take(pool, 1, sizeof *plan);
    if (!plan)
        return NULL;
    int64_t rows = filter->rows;
    tiles_open(&plan->tiles, filter, pool);
    plan->factors = pool_doubles(pool, rows + filter->cols);
    plan->reversed = pool_doubles(pool, rows + filter->cols);
    plan->between = pool_zeros(pool, STENCIL_ROWS * plan->tiles.stride, sizeof(double));
    if (pool->failed)
        return NULL;
    struct cross cross = find_cross(filter);
    for (int64_t r = 0; r < rows; r++)
        plan->factors[r] = cross.column[r * filter->cols];
    for (int64_t c = 0; c < filter->cols; c++)
        plan->factors[rows + c] = cross.row[c] / cross.peak;
    reverse_taps(rows, plan->factors, plan->reversed);
    reverse_taps(filter->cols, plan->factors + rows, plan->reversed + rows);
    return plan;
}

static void separable_tile(const struct tiles *tiles, const double *factors, struct patch window,
                           double *out)
{
    const struct filter *filter = tiles->filter;
    double *between = ((const struct separable *)tiles)->between;
    struct patch column = {factors, filter->rows, 1, 1};
    struct patch row = {factors + filter->rows, 1, filter->cols, filter->cols};
    int64_t margin = filter->rows - 1;
    for (int64_t top = 0; top < window.rows - margin; top += STENCIL_ROWS) {
        int64_t count = least(window.rows - margin - top, STENCIL_ROWS);
        struct patch strip = {window.values + top * window.stride, count + margin, window.cols,
                              window.stride};
        kernels->correlate(column, strip, false, between, window.stride);
        kernels->correlate(row, (struct patch){between, count, window.cols, window.stride}, true,
                           out + top * filter->width, filter->width);
    }
}

static void separable_run(void *plan, bool adjoint, const double *x, double *out)
{
    const struct separable *separable = plan;
    tiles_run(&separable->tiles, separable_tile, adjoint ? separable->factors : separable->reversed,
              x, out);
}

const struct way separable_way = {separable_cost, separable_plan, separable_run};
