#include "solver/select/shortcut.h"

#include "solver/base/parallel.h"
#include "solver/matrices/column.h"
#include "solver/smooth/linear.h"

/* Costs are in multiply-adds on operands streamed from memory. */
static const double BLAS_GAIN = 12;
static const double NEGLIGIBLE = 2e4;

/* A digest's slopes are too coarse to certify less. */
static const double LEAST_KKT = 1e-11;

/* Products may take this many entries, and else as many as the matrix has. */
static double room_for_products(const riata_matrix *matrix)
{
    double entries = matrix->starts ? (double)matrix->starts[matrix->cols]
                                    : (double)matrix->rows * (double)matrix->cols;
    return larger(entries, 1e6);
}

static bool can_serve(const struct walk *walk)
{
    const struct smooth *g = walk->data.task.g;
    return g->design && g->design->stored && g->quadratic && walk->settings->method == RIATA_AUTO &&
           walk->settings->kkt >= LEAST_KKT;
}

/* A solve on the data takes about one pass over it, and some over the rows. */
static bool spares_passes(const struct walk *walk, double solves)
{
    const riata_matrix *matrix = walk->request.problem->matrix;
    double rows = (double)matrix->rows;
    double cols = (double)matrix->cols;
    double forming = rows * cols * (6 + cols / (2 * BLAS_GAIN));
    double passing = walk->data.task.g->product_cost + 10 * rows;
    return rows >= 2 * cols && 2 * cols * cols <= room_for_products(matrix) &&
           passing > NEGLIGIBLE && forming < solves * passing;
}

/* Each fold would form the Hessian of about the path's largest support. That costs more than the
 * products of all columns, formed once whole and once in parts, if the support is most of them. */
static bool spares_hessians(const struct walk *walk, double folds, double support)
{
    const riata_matrix *matrix = walk->request.problem->matrix;
    double area = (double)matrix->cols * (double)matrix->cols;
    return !matrix->starts && matrix->rows > matrix->cols && area > NEGLIGIBLE &&
           2 * area <= larger(room_for_products(matrix), 8e6) &&
           folds * support * support > 2 * area;
}

/* The frame is centred and scaled as the data's own term is. An idle column is taken as empty. */
static bool frame_data(struct digest *digest, const struct task *task, struct pool *pool)
{
    const struct smooth *g = task->g;
    const struct linear *term = linear_of(g);
    double *scale = pool_doubles(pool, task->coefficients);
    double *target = pool_doubles(pool, term->rows.n);
    if (pool->failed)
        return false;
    for (int64_t k = 0; k < task->coefficients; k++)
        scale[k] = g->norm[k] > 0 ? g->scale[k] : 0;
    for (int64_t i = 0; i < term->rows.n; i++)
        target[i] = (term->rows.y[i] - (term->offset ? term->offset[i] : 0)) / g->unit -
                    task->null_intercept;
    *digest = (struct digest){.frame = {task->problem->matrix, g->design->shift, scale, target,
                                        term->rows.weights, term->rows.weight},
                              .unit = g->unit,
                              .target_shift = task->null_intercept,
                              .intercept = g->intercept};
    return true;
}

static int64_t area_of(const struct shortcut *shortcut)
{
    return frame_side(&shortcut->digest.frame) * frame_side(&shortcut->digest.frame);
}

static riata_error form_part(const struct shortcut *shortcut, int64_t fold, struct watch *watch,
                             double *products)
{
    const int64_t *starts = shortcut->folds->starts + fold;
    return products_form(&shortcut->digest.frame, shortcut->folds->rows + starts[0],
                         starts[1] - starts[0], watch, products);
}

static riata_error keep_part(void *context, int64_t fold, int64_t end, struct watch *watch)
{
    (void)end;
    const struct shortcut *shortcut = context;
    return form_part(shortcut, fold, watch, shortcut->parts + fold * area_of(shortcut));
}

static riata_error sum_parts(struct shortcut *shortcut, struct watch *watch, struct pool *pool,
                             double *total)
{
    int64_t area = area_of(shortcut);
    shortcut->parts = pool_doubles(pool, shortcut->folds->count * area);
    if (!shortcut->parts)
        return RIATA_ERROR_MEMORY;
    riata_error error = parallel_for(watch, shortcut->folds->count, 1, keep_part, shortcut);
    zero_doubles(total, area);
    for (int64_t fold = 0; !error && fold < shortcut->folds->count; fold++)
        products_add(frame_side(&shortcut->digest.frame), 1, shortcut->parts + fold * area, total);
    return error;
}

static riata_error form_whole(const struct frame *frame, struct watch *watch, double *total)
{
    struct pool pool = {0};
    int64_t *rows = pool_indices(&pool, frame->matrix->rows);
    int64_t count = 0;
    for (int64_t i = 0; rows && i < frame->matrix->rows; i++)
        if (!frame->weights || frame->weights[i] > 0)
            rows[count++] = i;
    riata_error error = rows ? products_form(frame, rows, count, watch, total) : RIATA_ERROR_MEMORY;
    pool_release(&pool);
    return error;
}

static riata_error form(struct shortcut *shortcut, const struct walk *walk, struct pool *pool)
{
    const struct frame *frame = &shortcut->digest.frame;
    struct watch *watch = walk->request.watch;
    double *total = frame_data(&shortcut->digest, &walk->data.task, pool)
                        ? pool_doubles(pool, area_of(shortcut))
                        : NULL;
    if (!total)
        return RIATA_ERROR_MEMORY;
    double parts = (double)shortcut->folds->count * (double)area_of(shortcut);
    riata_error error = parts > 0 && parts <= 1.25 * room_for_products(frame->matrix)
                            ? sum_parts(shortcut, watch, pool, total)
                            : form_whole(frame, watch, total);
    if (!error && !watch->stopped)
        shortcut->digest.products = total;
    return error;
}

riata_error shortcut_open(struct shortcut *shortcut, const struct walk *walk, int64_t points,
                          const struct folds *folds, struct pool *pool)
{
    *shortcut = (struct shortcut){.folds = folds};
    bool pays = can_serve(walk) && spares_passes(walk, (double)points * (double)(1 + folds->count));
    return pays ? form(shortcut, walk, pool) : RIATA_OK;
}

riata_error shortcut_reconsider(struct shortcut *shortcut, const struct walk *walk,
                                const riata_result *result, struct pool *pool)
{
    int64_t support = 0;
    for (int64_t j = 0; j < result->path_length; j++)
        support = most(support, result->path[j]->nonzeros);
    bool pays = !shortcut->digest.frame.matrix && can_serve(walk) &&
                spares_hessians(walk, (double)shortcut->folds->count, (double)support);
    return pays ? form(shortcut, walk, pool) : RIATA_OK;
}

struct remainder {
    const struct shortcut *shortcut;
    int64_t fold;
};

static bool is_constant(const void *context, int64_t k, double *value)
{
    const struct remainder *remainder = context;
    const struct folds *folds = remainder->shortcut->folds;
    struct column column = matrix_column(remainder->shortcut->digest.frame.matrix, k);
    const int64_t *held_out = folds->starts + remainder->fold;
    *value = column_entry(column, folds->rows[held_out[0] > 0 ? 0 : held_out[1]]);
    for (int64_t e = 0; e < folds->starts[folds->count]; e++)
        if ((e < held_out[0] || e >= held_out[1]) && column_entry(column, folds->rows[e]) != *value)
            return false;
    return true;
}

riata_error shortcut_take(const struct shortcut *shortcut, int64_t fold, struct walk *walk,
                          struct pool *pool)
{
    if (!shortcut->digest.products)
        return RIATA_OK;
    int64_t area = area_of(shortcut);
    double *part = shortcut->parts ? shortcut->parts + fold * area : pool_doubles(pool, area);
    if (!part)
        return RIATA_ERROR_MEMORY;
    riata_error error =
        shortcut->parts ? RIATA_OK : form_part(shortcut, fold, walk->request.watch, part);
    if (error || walk->request.watch->stopped)
        return error;
    struct remainder remainder = {shortcut, fold};
    return walk_digest(walk,
                       &(struct digest_share){&shortcut->digest, part, is_constant, &remainder});
}
