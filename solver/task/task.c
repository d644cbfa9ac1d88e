#include "solver/task/task.h"

#include "solver/base/fault.h"
#include "solver/smooth/digest.h"
#include "solver/smooth/linear.h"

/* The caller's coefficient k is this times x[k]. */
static double unit_of(const struct smooth *g, int64_t k)
{
    return g->scale ? g->unit * g->scale[k] : g->unit;
}

/* The caller's J is unit^2 ours, so w, taken per unit, multiplies factor * scale. */
static void scale_penalty(const struct task *task, double *factor, double *ridge)
{
    const riata_problem *problem = task->problem;
    const struct smooth *g = task->g;
    bool standardize = problem->type == RIATA_REGRESSION && problem->standardize;
    int64_t count = task->coefficients;
    if (g->scale)
        copy_doubles(factor, g->scale, count);
    else
        for (int64_t k = 0; k < count; k++)
            factor[k] = 1;
    if (standardize)
        kernels->column_copy(count, 1, factor, 0, g->deviation, factor);
    for (int64_t k = 0; ridge && k < count; k++)
        ridge[k] = problem->ridge * factor[k] * factor[k];
    if (problem->factors)
        kernels->column_copy(count, 1, factor, 0, problem->factors, factor);
    if (g->intercept)
        factor[g->n - 1] = 0;
}

static void scale_bounds(const struct task *task, double *lower, double *upper)
{
    const riata_problem *problem = task->problem;
    for (int64_t k = 0; k < task->g->n; k++) {
        bool coefficient = k < task->coefficients;
        double unit = unit_of(task->g, k);
        lower[k] = coefficient && problem->lower ? problem->lower[k] / unit : -INFINITY;
        upper[k] = coefficient && problem->upper ? problem->upper[k] / unit : INFINITY;
    }
}

riata_error task_open(struct task *task, const struct smooth_request *request)
{
    static smooth_opener *const openers[] = {[RIATA_REGRESSION] = linear_open,
                                             [RIATA_INVERSE] = linear_open,
                                             [RIATA_QUADRATIC] = quadratic_open,
                                             [RIATA_CALLBACK] = callback_open};
    const riata_problem *problem = request->problem;
    *task = (struct task){.problem = problem};
    smooth_opener *open = request->digest ? digest_open : openers[problem->type];
    riata_error error = open(request, &task->pool, &task->g);
    if (error)
        return error;
    struct smooth *g = task->g;
    if (!isfinite(g->value))
        return fault_in(request->fault, "problem",
                        "g overflows at u = 0; rescale the targets or the offset");
    task->coefficients = g->n - g->intercept;
    task->null_value = g->value;
    task->null_intercept = g->intercept ? g->x[g->n - 1] : 0;

    bool bounded = problem->lower || problem->upper;
    double *factor = pool_doubles(&task->pool, g->n);
    double *ridge = problem->ridge > 0 ? pool_zeros(&task->pool, g->n, sizeof *ridge) : NULL;
    double *lower = bounded ? pool_doubles(&task->pool, g->n) : NULL;
    double *upper = bounded ? pool_doubles(&task->pool, g->n) : NULL;
    if (task->pool.failed)
        return RIATA_ERROR_MEMORY;
    scale_penalty(task, factor, ridge);
    for (int64_t k = 0; ridge && k < g->n; k++)
        if (!(ridge[k] < 1e250))
            return fault_in(request->fault, "ridge",
                            "the ridge is over 1e250 times a column's mean square, so that its "
                            "coefficient cannot be found; rescale the column, or lower the ridge");
    if (bounded)
        scale_bounds(task, lower, upper);
    g->ridge = ridge;
    int64_t live = 0;
    while (live < g->n && g->norm[live] > 0)
        live++;
    g->all_live = live == g->n;
    task->factor = factor;
    task->lower = lower;
    task->upper = upper;
    return RIATA_OK;
}

void task_close(struct task *task)
{
    pool_release(&task->pool);
}

void task_set_w(struct task *task, double w)
{
    task->w = smaller(w / task->g->unit, DBL_MAX); /* finite, so that 0 times it is 0 */
}

void task_start_at_zero(struct task *task)
{
    struct smooth *g = task->g;
    zero_doubles(g->x, g->n);
    if (g->intercept)
        g->x[g->n - 1] = task->null_intercept;
    smooth_move(g, g->x);
}

void task_start_at(struct task *task, const double *u)
{
    struct smooth *g = task->g;
    for (int64_t k = 0; k < task->coefficients; k++) {
        double x = g->norm[k] > 0 ? u[k] / unit_of(g, k) : 0;
        g->x[k] = clip(x, task_lower(task, k), task_upper(task, k));
    }
    if (g->intercept)
        linear_fit_intercept(linear_of(g));
    if (!isfinite(smooth_move(g, g->x) + task_penalty(task, g->x)))
        task_start_at_zero(task);
}

double task_coefficient(const struct task *task, int64_t k)
{
    return unit_of(task->g, k) * task->g->x[k];
}

double task_intercept(const struct task *task)
{
    return task->g->intercept ? linear_intercept(linear_of(task->g)) : 0;
}

struct optimality task_optimality(const struct task *task, double *scores)
{
    const struct smooth *g = task->g;
    struct coordinates coordinates = {g->n,    g->x,        g->gradient, g->norm, task->factor,
                                      task->w, task->lower, task->upper, g->mean};
    return kernels->optimality(&coordinates, scores);
}

double task_penalty(const struct task *task, const double *x)
{
    double sum = 0;
    for (int64_t k = 0; k < task->g->n; k++)
        sum += task->factor[k] * fabs(x[k]);
    return task->w * sum;
}
