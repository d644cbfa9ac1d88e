/* Whether unpenalised columns let the logistic or the Poisson loss fall for ever.
 *
 * Let row i of B be row i of those columns, times the sign in which its prediction can escape. The
 * loss has no minimiser just if some direction v has Bv >= 0 and Bv != 0, with 0 in the rows that
 * cannot escape, and within the bounds. By Stiemke's lemma that is so just if no strictly positive
 * weights balance the rows. So we solve the non-negative least-squares problem
 *
 *     minimise |B'(1 + lambda)|   over   lambda >= 0.
 *
 * Its residual v = B'(1 + lambda) is 0 if the loss has a minimiser, and else is such a direction. A
 * row that cannot escape has a free lambda and no 1; a bound is one more row, without a 1. */
#include "solver/matrices/column.h"
#include "solver/select/null_fit.h"
#include "solver/smooth/linear.h"
#include "solver/smooth/loss.h"

/* B' as a sparse matrix: a column for each row of the data, then one for each coordinate. */
struct balance {
    const struct task *task;
    const struct linear *term;
    int64_t *free_set;
    int64_t free_count;
    int64_t worst_row; /* the worst fitted: the columns are centred there */
    int64_t *starts;
    int32_t *indices;
    double *values;
    double *target; /* -B'1 */
    double *lower, *upper;
    struct pool pool;
};

static int escape_of(const struct linear *term, int64_t i)
{
    return loss_of(term->loss)->escape(term->rows.y[i]);
}

/* Along a direction of escape, the slope of g is a weighted sum of |d| over the escaping rows. At
 * a certified point that slope is tiny, so some row's |d| must be, unless the columns' condition
 * number is beyond the margin. */
static bool no_row_saturates(const struct run *run, const struct linear *term)
{
    const double margin = 1e4;
    double floor =
        margin * (larger(run->kkt, 1e-12) * run->yardstick.size + run->yardstick.allowance);
    for (int64_t i = 0; i < term->rows.n; i++)
        if (linear_row_weight(term, i) > 0 && escape_of(term, i) &&
            !(fabs(term->sd[i]) > floor * sqrt(linear_row_weight(term, i))))
            return false;
    return true;
}

static void find_free_set(struct balance *b)
{
    const struct task *task = b->task;
    const struct smooth *g = task->g;
    b->free_set = pool_indices(&b->pool, g->n);
    for (int64_t k = 0; b->free_set && k < g->n; k++)
        if (task_weight(task, k) == 0 && g->norm[k] > 0 && !(g->ridge && g->ridge[k] > 0))
            b->free_set[b->free_count++] = k;
}

/* A column's typical distance from `centre`: a geometric mean, which no outlier sways. */
static double typical_size(struct column column, double centre)
{
    double sum = 0;
    double count = 0;
    for (int64_t e = 0; e < column.count; e++)
        if (column.values[e] != centre) {
            sum += logb(column.values[e] - centre);
            count++;
        }
    return count > 0 ? exp2(clip(sum / count, -1000, 1000)) : 1;
}

/* Counts an entry of B' in starts[column + 2] or, given room, places it. */
static void place(struct balance *b, int64_t row, int64_t column, double value)
{
    if (!b->values) {
        b->starts[column + 2]++;
        return;
    }
    b->indices[b->starts[column + 1]] = (int32_t)row;
    b->values[b->starts[column + 1]++] = value;
}

static void transpose(struct balance *b)
{
    struct design *design = b->task->g->design;
    for (int64_t j = 0; j < b->free_count; j++) {
        int64_t k = b->free_set[j];
        struct column column = design->ops->column(design, k);
        bool centred = design->mean && !column.rows && k < b->task->coefficients;
        double centre = centred ? column.values[b->worst_row] : 0;
        double scale = b->values ? 1 / typical_size(column, centre) : 0;
        for (int64_t e = 0; e < column.count; e++) {
            int64_t i = column_row(column, e);
            if (linear_row_weight(b->term, i) > 0)
                place(b, j, i,
                      (escape_of(b->term, i) < 0 ? -scale : scale) * (column.values[e] - centre));
        }
        place(b, j, design->rows + j, 1);
    }
}

/* Rows of B count alike whatever their length. */
static void sum_unit_rows(struct balance *b)
{
    for (int64_t i = 0; i < b->term->rows.n; i++) {
        double length = 0;
        for (int64_t e = b->starts[i]; e < b->starts[i + 1]; e++)
            length = larger(length, fabs(b->values[e]));
        for (int64_t e = b->starts[i]; e < b->starts[i + 1] && length > 0; e++) {
            b->values[e] /= length;
            b->target[b->indices[e]] -= escape_of(b->term, i) ? b->values[e] : 0;
        }
    }
}

static bool pose(struct balance *b)
{
    int64_t rows = b->term->rows.n;
    int64_t count = rows + b->free_count;
    b->starts = pool_zeros(&b->pool, count + 2, sizeof *b->starts);
    b->target = pool_zeros(&b->pool, b->free_count, sizeof *b->target);
    b->lower = pool_doubles(&b->pool, count);
    b->upper = pool_doubles(&b->pool, count);
    if (b->pool.failed)
        return false;
    for (int64_t i = 0; i < rows; i++)
        if (fabs(b->term->sd[i]) > fabs(b->term->sd[b->worst_row]))
            b->worst_row = i;
    transpose(b);
    for (int64_t i = 0; i <= count; i++)
        b->starts[i + 1] += b->starts[i];
    b->indices = pool_take(&b->pool, b->starts[count + 1], sizeof *b->indices);
    b->values = pool_doubles(&b->pool, b->starts[count + 1]);
    if (b->pool.failed)
        return false;
    transpose(b);
    sum_unit_rows(b);
    for (int64_t i = 0; i < rows; i++) {
        b->lower[i] = escape_of(b->term, i) ? 0 : -INFINITY;
        b->upper[i] = INFINITY;
    }
    for (int64_t j = 0; j < b->free_count; j++) {
        b->lower[rows + j] = isfinite(task_upper(b->task, b->free_set[j])) ? -INFINITY : 0;
        b->upper[rows + j] = isfinite(task_lower(b->task, b->free_set[j])) ? INFINITY : 0;
    }
    return true;
}

/* Whether the residual stands clear of its own rounding error, and no row has it on the wrong side
 * by more than that error explains. The certificate holds the worst such row. */
static bool escapes(const struct run *run)
{
    const struct smooth *g = run->task->g;
    double mass = sqrt(2 * run->task->null_value) + 1 / g->unit;
    for (int64_t k = 0; k < g->n; k++)
        mass += fabs(g->x[k]);
    double noise = 1e-15 * mass;
    double size = sqrt(2 * run->objective);
    return size > 1e4 * noise && run->kkt * run->yardstick.size <= noise + 1e-10 * size;
}

static riata_error solve_balance(const struct balance *b, struct watch *watch, bool *separated)
{
    riata_matrix *matrix = riata_matrix_sparse(b->free_count, b->term->rows.n + b->free_count,
                                               b->starts, b->indices, b->values);
    if (!matrix)
        return RIATA_ERROR_MEMORY;
    riata_problem problem = {.type = RIATA_INVERSE,
                             .matrix = matrix,
                             .target = b->target,
                             .lower = b->lower,
                             .upper = b->upper};
    riata_settings settings = run_silent_settings(1e-11);
    struct task task;
    struct run run = {0};
    riata_error error =
        task_open(&task, &(struct smooth_request){.problem = &problem, .watch = watch});
    if (!error)
        error = run_open(&run, &task, &settings, watch);
    if (!error)
        error = run_solve(&run, auto_solve);
    *separated = !error && escapes(&run);
    run_close(&run);
    task_close(&task);
    riata_matrix_free(matrix);
    return error;
}

riata_error check_separation(struct run *run)
{
    const struct linear *term = linear_of(run->task->g);
    if (!term || !loss_of(term->loss)->escape || run->watch->stopped || no_row_saturates(run, term))
        return RIATA_OK;
    struct balance b = {.task = run->task, .term = term};
    bool separated = false;
    find_free_set(&b);
    riata_error error = b.pool.failed ? RIATA_ERROR_MEMORY : RIATA_OK;
    if (b.free_count > run->task->g->intercept)
        error = pose(&b) ? solve_balance(&b, run->watch, &separated) : RIATA_ERROR_MEMORY;
    pool_release(&b.pool);
    if (separated) {
        run->status = RIATA_UNBOUNDED;
        run->message =
            "J has no minimum: unpenalised columns fit some rows perfectly, as when they "
            "separate the classes, and their coefficients grow without end; penalise "
            "them, add a ridge, or bound them";
    } else if (run->watch->stopped) { /* undecided, so not known to have converged */
        run->status = run->watch->reason;
        run->message = run_interruption(run->watch->reason);
    }
    return error;
}
