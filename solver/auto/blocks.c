/* A smooth term in independent blocks, such as the rows of a motion blur. Each block is solved as
 * a problem of its own, which fits in the cache and needs no step in common with the others.
 *
 * A block's certificate is measured against its own residual, which is at most the whole one. */
#include "solver/auto/auto.h"
#include "solver/auto/pivoting.h"
#include "solver/base/parallel.h"

/* An iteration solves this many coordinates, so that a large image shows progress. */
enum { ITERATION = 1 << 20 };

static const double *from(const double *values, int64_t first)
{
    return values ? values + first : NULL;
}

/* Blocks that one thread solves in a row. */
enum { PIECE = 32 };

struct stretch {
    const struct task *task;
    riata_settings settings;
    int64_t first; /* coordinate */
    bool pivoting; /* is tried first */
};

/* Replaces the block's part of x by its solution. */
static riata_error solve_block(const struct stretch *stretch, struct watch *watch, int64_t first,
                               double *x)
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
        kernels->column_copy(g->block, g->unit, x, 0, NULL, x);
        if (!are_zeros(x, g->block))
            task_start_at(&task, x);
        error = run_solve(&run, auto_solve);
    }
    for (int64_t k = 0; !error && k < g->block; k++)
        x[k] = task_coefficient(&task, k) / g->unit;
    run_close(&run);
    task_close(&task);
    return error;
}

/* Neighbouring rows of an image are alike, so one's solution starts the next. */
static void borrow_start(const struct task *task, int64_t first)
{
    const struct smooth *g = task->g;
    copy_doubles(g->x + first, g->x + first - g->block, g->block);
    for (int64_t k = first; task->lower && k < first + g->block; k++)
        g->x[k] = clip(g->x[k], task->lower[k], task->upper[k]);
}

static riata_error solve_piece(void *context, int64_t from_block, int64_t end_block,
                               struct watch *watch)
{
    const struct stretch *stretch = context;
    const struct smooth *g = stretch->task->g;
    int64_t first = stretch->first + from_block * g->block;
    int64_t end = stretch->first + end_block * g->block;
    struct pool pool = {0};
    struct pivoting *pivoting = NULL;
    riata_error error =
        stretch->pivoting ? pivoting_open(stretch->task, watch, &pool, &pivoting) : RIATA_OK;
    for (int64_t k = first; k < end && !error && !watch_poll(watch); k += g->block) {
        if (k > first && are_zeros(g->x + k, g->block))
            borrow_start(stretch->task, k);
        if (!pivoting || !pivoting_solve(pivoting, k, stretch->settings.kkt, g->x + k))
            error = solve_block(stretch, watch, k, g->x + k);
    }
    pool_release(&pool);
    return error;
}

riata_error solve_by_blocks(struct run *run)
{
    struct smooth *g = run->task->g;
    double kkt = isnan(run->settings->kkt) ? 1e-14 : run->settings->kkt / 2;
    struct stretch stretch = {run->task, run_silent_settings(kkt), 0, false};
    /* An inverse costs the square of the face, and a factor within a narrow band only its length.
     */
    stretch.pivoting = g->quadratic && !band_is_narrow(g->band, g->block);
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
        stretch.pivoting &= passes == 0;
    }
    return error;
}
