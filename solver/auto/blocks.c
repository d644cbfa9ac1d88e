/* A smooth term in independent blocks, such as the rows of a motion blur. Each block is solved as
 * a problem of its own, which fits in the cache and needs no step in common with the others.
 *
 * A block's certificate is measured against its own residual, which is at most the whole one. */
#include "solver/auto/auto.h"
#include "solver/base/parallel.h"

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

/* Blocks that one thread solves in a row. */
enum { PIECE = 16 };

struct stretch {
    const struct task *task;
    riata_settings settings;
    int64_t first; /* coordinate */
};

/* Replaces the block's part of u, which is in the caller's units, by its solution. */
static riata_error solve_block(const struct stretch *stretch, struct watch *watch, int64_t first,
                               const double *start, double *u)
{
    const struct task *whole = stretch->task;
    const struct smooth *g = whole->g;
    riata_problem problem = *whole->problem;
    problem.matrix = g->design->block_matrix;
    problem.target += first;
    problem.factors = from(problem.factors, first);
    problem.lower = from(problem.lower, first);
    problem.upper = from(problem.upper, first);
    struct task task;
    struct run run = {0};
    riata_error error =
        task_open(&task, &(struct smooth_request){.problem = &problem, .watch = watch});
    if (!error)
        error = run_open(&run, &task, &stretch->settings, watch);
    if (!error) {
        task_set_w(&task, whole->w * g->unit);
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

static riata_error solve_piece(void *context, int64_t from_block, int64_t end_block,
                               struct watch *watch)
{
    const struct stretch *stretch = context;
    const struct smooth *g = stretch->task->g;
    int64_t first = stretch->first + from_block * g->block;
    int64_t end = stretch->first + end_block * g->block;
    double *u = g->x;
    riata_error error = RIATA_OK;
    kernels->column_copy(end - first, g->unit, u + first, 0, NULL, u + first);
    for (int64_t k = first; k < end && !error && !watch_poll(watch); k += g->block) {
        /* Neighbouring rows of an image are alike, so one's solution starts the next. */
        bool borrow = k > first && is_zero(u + k, g->block);
        error = solve_block(stretch, watch, k, borrow ? u + k - g->block : u + k, u + k);
    }
    kernels->column_copy(end - first, 1 / g->unit, u + first, 0, NULL, u + first);
    return error;
}

riata_error solve_by_blocks(struct run *run)
{
    struct smooth *g = run->task->g;
    double kkt = isnan(run->settings->kkt) ? 1e-14 : run->settings->kkt / 2;
    struct stretch stretch = {run->task, run_silent_settings(kkt), 0};
    riata_error error = RIATA_OK;
    for (int passes = 0; !error && run_report(run, NULL);) {
        if (passes == 2) { /* the second gave more iterations to any block that ran out */
            run_stall_on_rounding(run);
            break;
        }
        int64_t length = least(round_up(ITERATION, g->block), g->n - stretch.first);
        error = parallel_for(run->watch, length / g->block, PIECE, solve_piece, &stretch);
        smooth_move(g, g->x);
        stretch.first = (stretch.first + length) % g->n;
        passes += stretch.first == 0;
    }
    return error;
}
