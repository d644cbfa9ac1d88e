/* Whether Q is symmetric and positive semidefinite, judged on Q scaled to a unit diagonal. */
#include <lapacke.h>

#include "solver/base/fault.h"
#include "solver/entry/entry.h"
#include "solver/matrices/column.h"

static const double SLACK = 1e-9; /* for the rounding in a computed Q */

enum {
    MOST_FACTORED = 2048, /* columns: a factorisation of a fifth of a second */
    TILE = 32
};

struct scaled {
    const riata_matrix *q;
    double *scale;  /* 1 / sqrt(Q[k, k]), or 0 */
    double *radius; /* each column's sum of magnitudes off the diagonal */
};

static riata_error refuse_indefinite(int64_t row, int64_t column, riata_fault *fault)
{
    return fault_in_entry(fault, "matrix", row, column,
                          "Q is not positive semidefinite%s; correct it or, if rounding is the "
                          "cause, add a little to its diagonal",
                          row < 0 ? "" : ", as this entry and the diagonal show");
}

static riata_error check_entry(const struct scaled *s, int64_t row, int64_t k, double value,
                               riata_fault *fault)
{
    if (row == k)
        return RIATA_OK;
    double mirrored = column_entry(matrix_column(s->q, row), k);
    double size = fabs(value) * s->scale[row] * s->scale[k];
    if (fabs(value - mirrored) * s->scale[row] * s->scale[k] > SLACK / 10)
        return fault_in_entry(fault, "matrix", row, k,
                              "Q is not symmetric: this entry is %.17g and its mirror image is "
                              "%.17g; give both triangles, as (Q + Q') / 2",
                              value, mirrored);
    if (size > 1 + SLACK || (value != 0 && (s->scale[row] == 0 || s->scale[k] == 0)))
        return refuse_indefinite(row, k, fault);
    s->radius[k] += size;
    return RIATA_OK;
}

/* A dense Q is read in tiles, so that the mirror images stay in the cache. */
static riata_error check_entries(const struct scaled *s, riata_fault *fault)
{
    int64_t n = s->q->cols;
    int64_t step = s->q->starts ? n : TILE;
    riata_error error = RIATA_OK;
    for (int64_t top = 0; top < n; top += step)
        for (int64_t k = 0; !error && k < n; k++) {
            struct column column = matrix_column(s->q, k);
            for (int64_t i = top; !error && i < least(top + step, column.count); i++)
                error = check_entry(s, column_row(column, i), k, column.values[i], fault);
        }
    return error;
}

static bool factors(const struct scaled *s, struct pool *pool)
{
    int64_t n = s->q->cols;
    double *copy = pool_zeros(pool, n * n, sizeof *copy);
    if (!copy)
        return false;
    for (int64_t k = 0; k < n; k++) {
        column_axpy(matrix_column(s->q, k), s->scale[k], copy + k * n);
        kernels->column_copy(n, 1, copy + k * n, 0, s->scale, copy + k * n);
        copy[k + k * n] = 1 + SLACK;
    }
    return LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'L', (int)n, copy, (int)n) == 0;
}

static void multiply(const struct scaled *s, const double *v, double *out)
{
    int64_t n = s->q->cols;
    zero_doubles(out, n);
    for (int64_t k = 0; k < n; k++)
        column_axpy(matrix_column(s->q, k), s->scale[k] * v[k], out);
    kernels->column_copy(n, 1, out, 0, s->scale, out);
    kernels->axpy(n, SLACK, v, out);
}

/* Conjugate gradients meet a direction of negative curvature as soon as their Krylov space holds
 * one. In the steps allowed they find all but slightly negative eigenvalues. */
static bool curves_upwards(const struct scaled *s, struct pool *pool)
{
    int64_t n = s->q->cols;
    int64_t entries = s->q->starts ? 3 * s->q->starts[n] + 8 * n : n * n;
    double *residual = pool_doubles(pool, n);
    double *direction = pool_doubles(pool, n);
    double *image = pool_doubles(pool, n);
    if (pool->failed)
        return false;
    for (int64_t k = 0; k < n; k++) /* a start with no pattern that a Q would share */
        direction[k] = residual[k] = fmod((double)k * (double)k * M_SQRT2, 1) - 0.5;
    double size = kernels->dot(n, residual, residual);
    for (int64_t steps = least(500, 4 + 500000000 / entries); steps > 0 && size > 1e-24; steps--) {
        multiply(s, direction, image);
        double curvature = kernels->dot(n, direction, image);
        if (curvature <= 0)
            return false;
        kernels->axpy(n, -size / curvature, image, residual);
        double next = kernels->dot(n, residual, residual);
        for (int64_t k = 0; k < n; k++)
            direction[k] = residual[k] + next / size * direction[k];
        size = next;
    }
    return true;
}

static riata_error check_scaled(const struct scaled *s, struct pool *pool, riata_fault *fault)
{
    int64_t n = s->q->cols;
    for (int64_t k = 0; k < n; k++) {
        double diagonal = column_entry(matrix_column(s->q, k), k);
        if (diagonal < 0)
            return refuse_indefinite(k, k, fault);
        s->scale[k] = diagonal > 0 ? 1 / sqrt(diagonal) : 0;
    }
    riata_error error = check_entries(s, fault);
    double widest = 0;
    for (int64_t k = 0; k < n; k++)
        widest = larger(widest, s->radius[k]);
    if (error || widest <= 1 + SLACK) /* Gershgorin's discs */
        return error;
    if (n <= MOST_FACTORED ? factors(s, pool) : curves_upwards(s, pool))
        return RIATA_OK;
    return pool->failed ? RIATA_ERROR_MEMORY : refuse_indefinite(-1, -1, fault);
}

riata_error check_semidefinite(const riata_matrix *q, riata_fault *fault)
{
    struct pool pool = {0};
    struct scaled s = {q, pool_doubles(&pool, q->cols), pool_zeros(&pool, q->cols, sizeof(double))};
    riata_error error = pool.failed ? RIATA_ERROR_MEMORY : check_scaled(&s, &pool, fault);
    pool_release(&pool);
    return error;
}
