#include "solver/matrices/products.h"

#include <cblas.h>

#include "solver/base/scalar.h"
#include "solver/matrices/column.h"

enum { STRETCH = 384 }; /* rows that are gathered for one call of BLAS */

struct stretch {
    const int64_t *rows;
    int64_t count;
    double roots[STRETCH]; /* of their weights */
};

/* `next` is the first entry of a sparse column that no earlier stretch has passed. */
static void gather(const struct stretch *stretch, struct column column, double shift, double scale,
                   int64_t *next, double *restrict out)
{
    const int64_t *rows = stretch->rows;
    if (!column.rows) {
        for (int64_t i = 0; i < stretch->count; i++)
            out[i] = (column.values[rows[i]] - shift) * scale * stretch->roots[i];
        return;
    }
    int64_t e = *next;
    for (int64_t i = 0; i < stretch->count; i++) {
        while (e < column.count && column.rows[e] < rows[i])
            e++;
        double value = e < column.count && column.rows[e] == rows[i] ? column.values[e] : 0;
        out[i] = (value - shift) * scale * stretch->roots[i];
    }
    *next = e;
}

static void gather_frame(const struct frame *frame, struct stretch *stretch, int64_t *next,
                         double *out)
{
    const riata_matrix *matrix = frame->matrix;
    for (int64_t i = 0; i < stretch->count; i++)
        stretch->roots[i] = sqrt(frame->weights ? frame->weights[stretch->rows[i]] : frame->weight);
    for (int64_t k = 0; k < matrix->cols; k++, out += STRETCH)
        gather(stretch, matrix_column(matrix, k), frame->shift ? frame->shift[k] : 0,
               frame->scale[k], &next[k], out);
    gather(stretch, (struct column){frame->target, NULL, matrix->rows}, 0, 1, next, out);
    copy_doubles(out + STRETCH, stretch->roots, stretch->count);
}

riata_error products_form(const struct frame *frame, const int64_t *rows, int64_t count,
                          struct watch *watch, double *products)
{
    int64_t side = frame_side(frame);
    struct pool pool = {0};
    double *gathered = pool_doubles(&pool, STRETCH * side);
    int64_t *next = pool_zeros(&pool, side, sizeof *next);
    riata_error error = pool.failed ? RIATA_ERROR_MEMORY : RIATA_OK;
    struct stretch stretch;
    zero_doubles(products, side * side);
    for (int64_t from = 0; !error && from < count && !watch_poll(watch); from += STRETCH) {
        stretch.rows = rows + from;
        stretch.count = least(STRETCH, count - from);
        gather_frame(frame, &stretch, next, gathered);
        cblas_dsyrk(CblasColMajor, CblasUpper, CblasTrans, (int)side, (int)stretch.count, 1,
                    gathered, STRETCH, 1, products, (int)side);
    }
    pool_release(&pool);
    return error;
}

void products_add(int64_t side, double factor, const double *from, double *to)
{
    for (int64_t k = 0; k < side; k++)
        kernels->axpy(k + 1, factor, from + k * side, to + k * side);
}

double products_square(int64_t side, const double *products, const double *v)
{
    double sum = 0;
    for (int64_t k = 0; k < side; k++) {
        const double *column = products + k * side;
        if (v[k] != 0)
            sum += v[k] * (2 * kernels->dot(k, column, v) + column[k] * v[k]);
    }
    return larger(sum, 0);
}
