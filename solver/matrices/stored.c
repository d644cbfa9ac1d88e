/* Dense and sparse matrices: their checks and their products. */
#include "solver/matrices/stored.h"

#include <inttypes.h>

#include "solver/base/fault.h"
#include "solver/base/parallel.h"
#include "solver/base/scalar.h"
#include "solver/kernels/kernels.h"

/* Full columns wait here until there are enough to share one pass over the rows. */
struct panel {
    int count;
    int64_t place[PANEL];
    const double *values[PANEL];
    double shift[PANEL];
    double factor[PANEL];
};

static bool panel_add(struct panel *panel, int64_t place, const double *values, double shift,
                      double factor)
{
    int j = panel->count++;
    panel->place[j] = place;
    panel->values[j] = values;
    panel->shift[j] = shift;
    panel->factor[j] = factor;
    return panel->count == PANEL;
}

static void apply(struct design *design, const double *x, double *p)
{
    const struct stored *a = (const struct stored *)design;
    struct panel panel = {0};
    double constant = 0;
    /* The intercept goes first: it may cancel most of p, which leaves room for the rest. */
    if (a->ones && x[design->cols - 1] != 0)
        kernels->axpy(design->rows, x[design->cols - 1], a->ones, p);
    int64_t cols = a->matrix->cols;
    for (int64_t k = next_nonzero(x, 0, cols); k < cols; k = next_nonzero(x, k + 1, cols)) {
        struct column column = stored_column(a, k);
        double factor = x[k] * design_scale(design, k);
        if (column.rows) {
            column_axpy(column, factor, p);
            constant -= factor * design_shift(design, k);
        } else if (panel_add(&panel, k, column.values, design_shift(design, k), factor)) {
            kernels->panel_axpy(design->rows, panel.factor, panel.values, panel.shift, p);
            panel.count = 0;
        }
    }
    for (int j = 0; j < panel.count; j++)
        kernels->column_axpy(design->rows, panel.factor[j], panel.values[j], panel.shift[j], NULL,
                             p);
    if (constant != 0)
        kernels->axpy(design->rows, constant, a->ones, p);
}

/* A short panel is padded, so that a column's product has the same bits in any company. */
static void multiply_panel(struct panel *panel, int64_t rows, const double *d, double *out)
{
    double products[PANEL];
    for (int j = panel->count; j < PANEL; j++) {
        panel->values[j] = panel->values[0];
        panel->shift[j] = panel->shift[0];
    }
    kernels->panel_dot(rows, panel->values, panel->shift, d, products);
    for (int j = 0; j < panel->count; j++)
        out[panel->place[j]] = panel->factor[j] * products[j];
    panel->count = 0;
}

struct adjoint {
    const struct stored *a;
    const double *d;
    double sum; /* of d */
    const int64_t *set;
    int64_t count;
    double *out;
};

/* The pieces are taken from the last to the first. apply goes the other way, so each of the two
 * begins with the columns that the other has left in the cache. */
static riata_error multiply_columns(void *context, int64_t from, int64_t end, struct watch *watch)
{
    (void)watch;
    const struct adjoint *job = context;
    const struct design *design = &job->a->design;
    struct panel panel = {0};
    for (int64_t j = job->count - end; j < job->count - from; j++) {
        int64_t k = job->set ? job->set[j] : j;
        struct column column = stored_column(job->a, k);
        double shift = design_shift(design, k);
        if (column.rows)
            job->out[j] = design_scale(design, k) * (sparse_dot(column, job->d) - shift * job->sum);
        else if (panel_add(&panel, j, column.values, shift, design_scale(design, k)))
            multiply_panel(&panel, design->rows, job->d, job->out);
    }
    if (panel.count)
        multiply_panel(&panel, design->rows, job->d, job->out);
    return RIATA_OK;
}

static void adjoint(struct design *design, const double *d, const int64_t *set, int64_t count,
                    double *out)
{
    const struct stored *a = (const struct stored *)design;
    struct adjoint job = {.a = a, .d = d, .set = set, .count = count};
    job.sum = a->matrix->starts && design->shift ? kernels->sum(design->rows, d) : 0;
    job.out = out;
    (void)parallel_for(a->watch, count, design_piece(design), multiply_columns, &job);
}

static void weigh(struct design *design, const double *h, double uniform)
{
    struct stored *a = (struct stored *)design;
    a->h = h;
    a->uniform = h ? 1 : uniform;
    a->has_root = false;
}

static struct column column_of(struct design *design, int64_t k)
{
    return stored_column((const struct stored *)design, k);
}

static riata_error open_stored(const riata_matrix *matrix, const struct design_request *request,
                               struct pool *pool, struct design **design)
{
    static const struct design_ops dense = {apply, adjoint, weigh, dense_gram, column_of};
    static const struct design_ops sparse = {apply, adjoint, weigh, sparse_gram, column_of};
    enum { INDEXED_COST = 3 }; /* of a multiply-add through an index */
    struct stored *a = pool_zeros(pool, 1, sizeof *a);
    if (!a)
        return RIATA_ERROR_MEMORY;
    int64_t cols = matrix->cols + request->intercept;
    a->design = (struct design){.ops = matrix->starts ? &sparse : &dense,
                                .rows = matrix->rows,
                                .cols = cols,
                                .band = cols,
                                .block = cols,
                                .stored = true,
                                .sparse = matrix->starts != NULL};
    a->design.product_cost = matrix->starts ? INDEXED_COST * (double)matrix->starts[matrix->cols]
                                            : (double)matrix->rows * (double)cols;
    a->design.entries = matrix->starts
                            ? matrix->starts[matrix->cols] + request->intercept * matrix->rows
                            : matrix->rows * cols;
    a->matrix = matrix;
    a->watch = request->watch;
    a->room = matrix->starts ? sparse_gram_room(&a->design) : dense_gram_room(&a->design);
    a->gathered = pool_doubles(pool, a->room);
    a->root = matrix->starts ? NULL : pool_doubles(pool, matrix->rows);
    double *ones = request->intercept ? pool_doubles(pool, matrix->rows) : NULL;
    if (pool->failed)
        return RIATA_ERROR_MEMORY;
    for (int64_t i = 0; ones && i < matrix->rows; i++)
        ones[i] = 1;
    a->ones = ones;
    *design = &a->design;
    return stored_survey(a, request, pool);
}

/* ---- Checks ---- */

static riata_error check_values(const riata_matrix *matrix, riata_fault *fault)
{
    for (int64_t k = 0; k < matrix->cols; k++) {
        struct column column = matrix_column(matrix, k);
        if (isfinite(kernels->sum(column.count, column.values)))
            continue;
        for (int64_t i = 0; i < column.count; i++)
            if (!isfinite(column.values[i]))
                return fault_in_entry(fault, "matrix", column.rows ? column.rows[i] : i, k,
                                      "%g is not a finite number; correct it, or drop its row",
                                      column.values[i]);
    }
    return RIATA_OK;
}

static riata_error check_dense(const riata_matrix *matrix, bool values, riata_fault *fault)
{
    if (!matrix->values)
        return fault_in(fault, "matrix", "the matrix has no values; give them column by column");
    return values ? check_values(matrix, fault) : RIATA_OK;
}

static riata_error check_sparse(const riata_matrix *matrix, bool values, riata_fault *fault)
{
    if (!matrix->starts || matrix->starts[0] != 0)
        return fault_in(fault, "matrix", "the columns' starts must be given, and begin with 0");
    for (int64_t k = 0; k < matrix->cols; k++)
        if (matrix->starts[k + 1] < matrix->starts[k])
            return fault_in_entry(fault, "matrix", -1, k, "the columns' starts must not fall");
    if (matrix->starts[matrix->cols] > 0 && (!matrix->indices || !matrix->values))
        return fault_in(fault, "matrix", "the matrix lacks its row numbers or its values");
    for (int64_t k = 0; k < matrix->cols; k++) {
        int64_t start = matrix->starts[k];
        int64_t end = matrix->starts[k + 1];
        bool wrong =
            start < end && (matrix->indices[start] < 0 || matrix->indices[end - 1] >= matrix->rows);
        for (int64_t i = start + 1; i < end; i++)
            wrong |= matrix->indices[i] <= matrix->indices[i - 1];
        if (wrong)
            return fault_in_entry(fault, "matrix", -1, k,
                                  "a column's row numbers must rise strictly, from 0 to at most "
                                  "%" PRId64 "; sort them and sum the duplicates",
                                  matrix->rows - 1);
    }
    return values ? check_values(matrix, fault) : RIATA_OK;
}

riata_matrix *riata_matrix_dense(int64_t rows, int64_t cols, const double *values)
{
    static const struct matrix_kind kind = {check_dense, open_stored};
    return matrix_new(&(riata_matrix){.kind = &kind, .rows = rows, .cols = cols, .values = values});
}

riata_matrix *riata_matrix_sparse(int64_t rows, int64_t cols, const int64_t *starts,
                                  const int32_t *indices, const double *values)
{
    static const struct matrix_kind kind = {check_sparse, open_stored};
    /* Without entries the arrays may be NULL, which in a column would mean that it is full. */
    static const int32_t no_indices[1];
    static const double no_values[1];
    bool empty = starts && cols > 0 && cols < INT32_MAX && starts[cols] == 0;
    return matrix_new(&(riata_matrix){.kind = &kind,
                                      .rows = rows,
                                      .cols = cols,
                                      .starts = starts,
                                      .indices = empty ? no_indices : indices,
                                      .values = empty ? no_values : values});
}
