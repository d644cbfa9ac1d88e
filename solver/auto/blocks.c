/* A smooth term in independent blocks, such as the rows of a motion blur. Each block is solved as
 * a problem of its own, which fits in the cache and needs no step in common with the others.
 *
 * A block's certificate is measured against its own residual, which is at most the whole one. */
#include "solver/auto/auto.h"

/* An iteration solves this many coordinates, so that a large image shows progress. */
enum { ITERATION = 1 << 20 };

static const double *from(const double *values, int64_t first)
{
    return values ? values + first : NULL;
}

static bool is_zero(const double *x, int64_t count)
{
    for (int64_t k = 0; k < count; k++)
        if (x[k] != 0)
            return false;
    return true;
}

/* Replaces the block's part of u, which is in the caller's units, by its solution. */
static riata_error solve_block(const struct run *whole, const riata_settings *settings,
                               int64_t first, const double *start, double *u)
{
    const struct smooth *g = whole->task->g;
    riata_problem problem = *whole->task->problem;
    problem.matrix = g->design->block_matrix;
    problem.target += first;
    problem.factors = from(problem.factors, first);
    problem.lower = from(problem.lower, first);
    problem.upper = from(problem.upper, first);
    struct task task;
    struct run run = {0};
    riata_error error =
        task_open(&task, &(struct smooth_request){.problem = &problem, .watch = whole->watch});
    if (!error)
        error = run_open(&run, &task, settings, whole->watch);
    if (!error) {
        task_set_w(&task, whole->task->w * g->unit);
        if (!is_zero(start, g->block))
            task_start_at(&task, start);
        error = run_solve(&run, auto_solve);
    }
    for (int64_t k = 0; !error && k < g->block; k++)
        u[k] = task_coefficient(&task, k);
    run_close(&run);
    task_close(&task);
    return error;
}

static riata_error solve_stretch(struct run *run, double kkt, int64_t first, int64_t end)
{
    struct smooth *g = run->task->g;
    riata_settings settings = run_silent_settings(kkt);
    riata_error error = RIATA_OK;
    double *u = g->x;
    kernels->column_copy(end - first, g->unit, u + first, 0, NULL, u + first);
    for (int64_t k = first; k < end && !error && !watch_poll(run->watch); k += g->block) {
        /* Neighbouring rows of an image are alike, so one's solution is a good start for the next. */
        bool cold = k > first && is_zero(u + k, g->block) && TUNE(WARM, 1);
        error = solve_block(run, &settings, k, cold ? u + k - g->block : u + k, u + k);
    }
    kernels->column_copy(end - first, 1 / g->unit, u + first, 0, NULL, u + first);
    smooth_move(g, g->x);
    return error;
}

riata_error solve_by_blocks(struct run *run)
{
    const struct smooth *g = run->task->g;
    int64_t stretch = round_up(ITERATION, g->block);
    double kkt = isnan(run->settings->kkt) ? 1e-14 : run->settings->kkt / 2;
    riata_error error = RIATA_OK;
    int passes = 0;
    for (int64_t first = 0; !error && run_report(run, NULL);) {
        /* A second pass gives more iterations to any block that ran out of them. */
        if (passes == 2) {
            run_stall_on_rounding(run);
            break;
        }
        int64_t end = least(first + stretch, g->n);
        error = solve_stretch(run, kkt, first, end);
        first = end % g->n;
        passes += first == 0;
    }
    return error;
}
