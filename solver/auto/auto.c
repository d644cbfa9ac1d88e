#include "solver/auto/auto.h"

#include <stdlib.h>

/* A solve that takes longer may be held up by a Hessian in low precision. */
enum { MOST_ROUGH_ITERATIONS = 25 };

static void close_workspace(void *memory)
{
    struct workspace *work = memory;
    strategy_close(&work->strategy);
    pool_release(&work->pool);
    free(work);
}

static riata_error open_workspace(struct run *run)
{
    struct workspace *work = calloc(1, sizeof *work);
    if (!work)
        return RIATA_ERROR_MEMORY;
    run->memory = work;
    run->forget = close_workspace;
    work->task = run->task;
    work->watch = run->watch;
    work->damping = 1;
    struct model *model = &work->model;
    int64_t n = run->task->g->n;
    double **vectors[] = {&model->z,     &model->slope,  &model->weight, &model->lower,
                          &model->upper, &model->norm,   &work->x,       &work->slopes,
                          &work->scores, &work->scratch, &work->errors};
    for (size_t j = 0; j < sizeof vectors / sizeof *vectors; j++)
        *vectors[j] = pool_doubles(&work->pool, n);
    run->scores = work->scores;
    model->set = pool_indices(&work->pool, n);
    work->list = pool_indices(&work->pool, n);
    work->screen = (struct screen){work->errors, work->scores, work->scratch, work->list};
    run->screen = &work->screen;
    work->chosen = pool_zeros(&work->pool, n, sizeof *work->chosen);
    strategy_open(&work->strategy, run->task->g, run->watch, &work->pool);
    return work->pool.failed ? RIATA_ERROR_MEMORY : RIATA_OK;
}

/* The violation at which the certificate holds with some room to spare. */
static double goal_of(const struct run *run)
{
    double kkt = isnan(run->settings->kkt) ? 1e-14 : run->settings->kkt;
    return 0.5 * (kkt * run->yardstick.size + run->yardstick.allowance);
}

/* Accuracy on the set is wasted while the set is still wrong: as far as violators are known to be
 * left out, and, where accuracy costs more, as far as those that joined will bring others. */
static struct aims aims_of(struct choice choice, double goal)
{
    struct aims aims = {.goal = goal};
    aims.tight =
        larger(smaller(goal, choice.worst / 2), 0.3 * smaller(choice.worst_left, choice.worst));
    double share = choice.joined > choice.count / 50 ? 0.03 : 1e-6;
    aims.loose = larger(aims.tight, share * choice.worst);
    return aims;
}

/* Counts the iterations since the objective or the certificate last reached a new low. */
struct patience {
    double objective, kkt;
    int idle;
};

static bool is_stuck(struct patience *patience, const struct run *run)
{
    enum { MOST_IDLE = 10 };
    /* J's rounding error is the slopes of the loss times that of the residuals. */
    double now = fabs(run->objective);
    double first = fabs(run->task->null_value);
    double noise =
        1e-14 * now + 1e-15 * (run->task->g->quadratic ? sqrt(now) * sqrt(first) : first);
    bool lower = run->objective < patience->objective - noise;
    patience->idle = lower || run->kkt < 0.9 * patience->kkt ? 0 : patience->idle + 1;
    patience->objective = smaller(patience->objective, run->objective);
    patience->kkt = lower ? run->kkt : smaller(patience->kkt, run->kkt);
    return patience->idle >= MOST_IDLE;
}

static bool report(struct run *run)
{
    struct workspace *work = run->memory;
    int64_t known = work->has_slopes ? work->model.count : 0;
    work->has_slopes = false;
    screen_gradient(run->task, run->screen,
                    (struct known_slopes){known, work->model.set, work->slopes});
    return run_report(run, NULL);
}

/* A start that is worse than 0 tells nothing, and may lie where the loss is flat or huge. */
static bool leave_bad_start(struct run *run)
{
    if (run->iteration > 0 || run->objective <= run->task->null_value || run->nonzeros == 0)
        return false;
    task_start_at_zero(run->task);
    smooth_gradient(run->task->g);
    task_optimality(run->task, run->scores);
    run->yardstick = run->task->g->ops->yardstick(run->task->g);
    return true;
}

riata_error auto_solve(struct run *run)
{
    const struct smooth *g = run->task->g;
    if (g->design && g->block < g->n)
        return solve_by_blocks(run);
    riata_error error = run->memory ? RIATA_OK : open_workspace(run);
    struct patience patience = {INFINITY, INFINITY, 0};
    while (!error && report(run)) {
        struct workspace *work = run->memory;
        bool restarted = leave_bad_start(run);
        work->rounds = run->iteration;
        if (run->iteration == 0) /* a new w moves the slopes' marks */
            work->strategy.trust.violation = 0;
        double goal = goal_of(run);
        struct choice choice = choose_working_set(work, goal);
        bool moved = false;
        work->strategy.aims = aims_of(choice, goal);
        if (patience.idle > 1 || run->iteration > MOST_ROUGH_ITERATIONS)
            strategy_be_precise(&work->strategy);
        if (!is_stuck(&patience, run))
            error = improve(work, &moved);
        if (!moved && strategy_is_rough(&work->strategy))
            strategy_be_precise(&work->strategy);
        else if (!moved && !restarted)
            run_stall_on_rounding(run);
    }
    return error;
}
