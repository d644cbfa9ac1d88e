/* Convolution by its definition: a multiply-add for each tap and pixel. */
#include "solver/matrices/convolution/tiles.h"
#include "solver/matrices/convolution/ways.h"

struct direct {
    struct tiles tiles;
    double *reversed;
};

static double direct_cost(const struct filter *filter)
{
    /* The loads that a block of rows shares cost as much as two more rows of taps. */
    double taps = (double)(filter->rows + 2) * (double)filter->cols;
    return (double)filter->height * (double)filter->width * (2 + 0.06 * taps);
}

static void *direct_plan(const struct filter *filter, struct pool *pool)
{
    struct direct *direct = pool_take(pool, 1, sizeof *direct);
    if (!direct)
        return NULL;
    tiles_open(&direct->tiles, filter, pool);
    direct->reversed = pool_doubles(pool, filter->rows * filter->cols);
    if (pool->failed)
        return NULL;
    reverse_taps(filter->rows * filter->cols, filter->taps, direct->reversed);
    return direct;
}

static void direct_tile(const struct tiles *tiles, const double *taps, struct patch window,
                        double *out)
{
    const struct filter *filter = tiles->filter;
    kernels->correlate((struct patch){taps, filter->rows, filter->cols, filter->cols}, window, true,
                       out, filter->width);
}

static void direct_run(void *plan, bool adjoint, const double *x, double *out)
{
    const struct direct *direct = plan;
    tiles_run(&direct->tiles, direct_tile, adjoint ? direct->tiles.filter->taps : direct->reversed,
              x, out);
}

const struct way direct_way = {direct_cost, direct_plan, direct_run};
