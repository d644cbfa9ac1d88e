/* The problem in the coordinates of its smooth term:
 *
 *     minimise g(x) + sum_k w factor[k] |x[k]|   over   lower <= x <= upper. */
#ifndef SOLVER_TASK_TASK_H
#define SOLVER_TASK_TASK_H

#include <float.h>

#include "solver/base/scalar.h"
#include "solver/kernels/kernels.h"
#include "solver/smooth/smooth.h"

struct task {
    const riata_problem *problem;
    struct smooth *g;
    int64_t coefficients; /* the coordinates but for the intercept */
    double w;
    double screened_w;    /* the only one for which a screened gradient serves */
    const double *factor; /* 0 for the intercept */
    const double *lower;  /* both NULL without bounds */
    const double *upper;
    double null_value; /* g and the intercept at the best point with u = 0 */
    double null_intercept;
    struct pool pool;
};

/* The caller closes the task, after a failure too. It starts at u = 0 with the best intercept. */
riata_error task_open(struct task *task, const struct smooth_request *request);
void task_close(struct task *task);

/* Takes the caller's w into the task's unit. */
void task_set_w(struct task *task, double w);

/* Moves to the caller's u, brought within the bounds, with the best intercept for it; to 0 if J
 * overflows there. */
void task_start_at(struct task *task, const double *u);
void task_start_at_zero(struct task *task);

/* The caller's coefficient k, and intercept, at the point. */
double task_coefficient(const struct task *task, int64_t k);
double task_intercept(const struct task *task);

/* At the point, by g->gradient as it is. `scores` may be NULL. */
struct optimality task_optimality(const struct task *task, double *scores);

/* The l1 term at x. */
double task_penalty(const struct task *task, const double *x);

static inline double task_weight(const struct task *task, int64_t k)
{
    return task->w * task->factor[k];
}

static inline double task_lower(const struct task *task, int64_t k)
{
    return task->lower ? task->lower[k] : -INFINITY;
}

static inline double task_upper(const struct task *task, int64_t k)
{
    return task->upper ? task->upper[k] : INFINITY;
}

/* How steeply slope * z + weight * |z| falls from x, within the bounds. Where positive, this is
 * the distance from 0 to the subdifferential; at x = 0 a negative value is the margin left. */
static inline double steepness(double x, double slope, double weight, double lower, double upper)
{
    double up = x < upper ? -slope - (x >= 0 ? weight : -weight) : -INFINITY;
    double down = x > lower ? slope - (x <= 0 ? weight : -weight) : -INFINITY;
    return larger(up, down);
}

/* The steepness of J in coordinate k, were g's slope there `slope`. */
static inline double task_steepness(const struct task *task, int64_t k, double slope)
{
    return steepness(task->g->x[k], slope, task_weight(task, k), task_lower(task, k),
                     task_upper(task, k));
}

#endif
