#include "solver/task/run.h"

static const char ROUNDING[] = "no step lowers J any further, but no tolerance is met: it asks for "
                               "more than rounding errors allow on this data; loosen it";

/* Fills in the objective and the certificate at the point; false if either cannot be had. */
static bool certify(struct run *run)
{
    const struct task *task = run->task;
    struct smooth *g = task->g;
    if (!isfinite(g->value))
        return false;
    if (g->screened && task->screened_w != task->w)
        g->has_gradient = g->screened = false;
    smooth_gradient(g);
    struct optimality found = task_optimality(task, run->scores);
    run->yardstick = g->ops->yardstick(g);
    double worst = found.worst - run->yardstick.allowance;
    if (run->yardstick.capped)
        run->yardstick.size = larger(run->yardstick.size, worst);
    run->kkt = worst > 0 ? worst / run->yardstick.size : 0;
    run->objective = g->value + found.penalty;
    run->nonzeros = found.nonzeros - (g->intercept && g->x[g->n - 1] != 0);
    return isfinite(found.mass) && isfinite(run->objective) && isfinite(run->yardstick.size) &&
           isfinite(worst);
}

static double callers_objective(const struct run *run)
{
    return run->objective * run->task->g->unit * run->task->g->unit;
}

static void end(struct run *run, riata_status status, const char *message)
{
    run->over = true;
    run->status = status;
    run->message = message;
}

void run_stall(struct run *run, const char *message)
{
    if (!run->over && !run->watch->stopped)
        end(run, RIATA_STALLED, message);
}

void run_stall_on_rounding(struct run *run)
{
    bool aims_too_low =
        !isnan(run->settings->objective) && isnan(run->settings->kkt) && run->kkt < 1e-8;
    run_stall(run, aims_too_low ? "this is the minimum of J, and the objective asked for is below "
                                  "it; raise that, or use the tolerance kkt"
                                : ROUNDING);
}

/* Between objectives that differ by rounding alone, the certificate decides. */
static void keep_if_best(struct run *run)
{
    double margin = 1e-14 * fabs(run->objective);
    if (run->objective > run->best_objective + margin ||
        (run->objective > run->best_objective - margin && run->kkt > run->best_kkt))
        return;
    const struct smooth *g = run->task->g;
    run->best_is_zero = run->nonzeros == 0 && !g->intercept;
    if (!run->best_is_zero)
        copy_doubles(run->best, g->x, g->n);
    run->best_objective = run->objective;
    run->best_kkt = run->kkt;
}

static void show(const struct run *run, const struct newton_row *row)
{
    if (!run->settings->on_iteration)
        return;
    bool stepped = row && run->iteration > 0;
    riata_iteration shown = {.iteration = run->iteration,
                             .objective = callers_objective(run),
                             .kkt = run->kkt,
                             .nonzeros = run->nonzeros,
                             .seconds = watch_seconds(run->watch),
                             .residual = row ? row->residual : NAN,
                             .step = stepped ? row->step : NAN,
                             .lcp_size = stepped ? row->lcp_size : -1,
                             .system_size = stepped ? row->system_size : -1,
                             .solves = stepped ? row->solves : -1};
    run->settings->on_iteration(run->settings->context, &shown);
}

/* Whether J falls for ever along the ray through the point. */
static bool recedes(const struct run *run)
{
    const struct task *task = run->task;
    struct smooth *g = task->g;
    if (!g->ops->recedes || g->ridge)
        return false;
    double held = 0;
    for (int64_t k = 0; task->lower && k < g->n; k++)
        if (isfinite(g->x[k] > 0 ? task->upper[k] : task->lower[k]))
            held += g->norm[k] * fabs(g->x[k]);
    return g->ops->recedes(g, task_penalty(task, g->x), held);
}

bool run_report(struct run *run, const struct newton_row *row)
{
    const riata_settings *settings = run->settings;
    if (run->over)
        return false;
    if (!certify(run)) {
        run_stall(run, "the iterates overflowed; use the method auto, or rescale the data");
        return false;
    }
    run->iteration++;
    show(run, row);
    if (recedes(run))
        end(run, RIATA_UNBOUNDED,
            "J has no minimum: it falls without end along a direction in which Q is flat; raise "
            "w, add a ridge, or bound the coefficients");
    else if (run->kkt <= settings->kkt || callers_objective(run) <= settings->objective ||
             (row && row->residual < settings->residual))
        end(run, RIATA_CONVERGED, NULL);
    else if (run->iteration >= settings->iterations)
        end(run, RIATA_ITERATION_LIMIT,
            "the limit on iterations was reached before a tolerance; raise it, or start again "
            "from this u");
    if (!run->over || run->status != RIATA_CONVERGED)
        keep_if_best(run);
    return !run->over && !watch_poll(run->watch);
}

riata_settings run_silent_settings(double kkt)
{
    riata_settings settings;
    riata_settings_init(&settings, sizeof settings);
    settings.kkt = kkt;
    settings.iterations = 1000;
    return settings;
}

riata_error run_open(struct run *run, struct task *task, const riata_settings *settings,
                     struct watch *watch)
{
    *run = (struct run){.task = task, .settings = settings, .watch = watch};
    run->best = pool_doubles(&task->pool, task->g->n);
    return run->best ? RIATA_OK : RIATA_ERROR_MEMORY;
}

void run_close(struct run *run)
{
    if (run->forget)
        run->forget(run->memory);
    run->forget = NULL;
    run->memory = run->scores = NULL;
    run->screen = NULL;
}

const char *run_interruption(riata_status reason)
{
    return reason == RIATA_CANCELLED
               ? "the job was cancelled; to go on, start again from this u"
               : "the time limit was reached; raise it, or start again from this u";
}

riata_error run_solve(struct run *run, method_function *method)
{
    struct smooth *g = run->task->g;
    run->iteration = -1;
    run->over = false;
    run->best_objective = run->best_kkt = INFINITY;
    riata_error error = method(run);
    if (error)
        return error;
    if (!run->over)
        end(run, run->watch->reason, run_interruption(run->watch->reason));
    if (run->status == RIATA_CONVERGED)
        return RIATA_OK;
    if (run->iteration < 0 || run->best_is_zero) {
        run->iteration = most(run->iteration, 0);
        task_start_at_zero(run->task);
    } else if (memcmp(g->x, run->best, (size_t)g->n * sizeof *g->x) != 0 || !g->has_gradient) {
        smooth_move(g, run->best);
    }
    certify(run);
    return RIATA_OK;
}

void run_confirm(struct run *run)
{
    struct smooth *g = run->task->g;
    if (!g->screened)
        return;
    double screened_kkt = run->kkt;
    if (run->screen)
        screen_complete(run->task, run->screen);
    else
        g->has_gradient = g->screened = false;
    certify(run);
    if (run->status == RIATA_CONVERGED && run->kkt > screened_kkt && run->kkt > run->settings->kkt)
        end(run, RIATA_STALLED, ROUNDING);
}
