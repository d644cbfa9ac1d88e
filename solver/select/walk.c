#include "solver/select/walk.h"

riata_settings walk_aside_settings(const riata_settings *settings)
{
    riata_settings aside = run_silent_settings(isnan(settings->kkt) ? 1e-8 : settings->kkt);
    aside.iterations = settings->iterations;
    return aside;
}

static riata_error open_ground(const struct walk *walk, struct ground *ground,
                               const struct smooth_request *request)
{
    riata_error error = task_open(&ground->task, request);
    return error ? error : run_open(&ground->run, &ground->task, walk->settings, request->watch);
}

static void close_ground(struct ground *ground)
{
    run_close(&ground->run);
    task_close(&ground->task);
}

riata_error walk_open(struct walk *walk)
{
    walk->run = &walk->data.run;
    return open_ground(walk, &walk->data, &walk->request);
}

void walk_rest(struct walk *walk)
{
    run_close(&walk->data.run);
    close_ground(&walk->digest);
    walk->run = &walk->data.run;
}

void walk_close(struct walk *walk)
{
    close_ground(&walk->digest);
    close_ground(&walk->data);
}

/* Starts `to` at the point of `from`. A run's best iterate is scratch between solves. */
static void hand_over(const struct walk *walk, const struct ground *from, struct ground *to)
{
    double *u = to->run.best;
    for (int64_t k = 0; k < from->task.coefficients; k++)
        u[k] = task_coefficient(&from->task, k);
    task_set_w(&to->task, walk->w);
    task_start_at(&to->task, u);
}

riata_error walk_digest(struct walk *walk, const struct digest_share *share)
{
    struct smooth_request request = walk->request;
    request.digest = share;
    request.fault = NULL;
    riata_error error = open_ground(walk, &walk->digest, &request);
    if (error) {
        close_ground(&walk->digest);
        return error == RIATA_ERROR_INPUT ? RIATA_OK : error;
    }
    if (walk->run)
        hand_over(walk, &walk->data, &walk->digest);
    walk->run = &walk->digest.run;
    return RIATA_OK;
}

/* Goes on, on the data and unobserved, with a solve that has taken `taken` iterations. */
static riata_error resume(struct walk *walk, int64_t taken)
{
    riata_settings settings = *walk->settings;
    settings.on_iteration = NULL;
    settings.iterations = most(0, settings.iterations - taken);
    struct run *run = walk->run = &walk->data.run;
    run->settings = &settings;
    riata_error error = run_solve(run, walk->method);
    run->settings = walk->settings;
    run->iteration += taken;
    return error;
}

static riata_error leave_digest(struct walk *walk)
{
    riata_error error = walk->data.task.g ? RIATA_OK : walk_open(walk);
    if (error)
        return error;
    hand_over(walk, &walk->digest, &walk->data);
    close_ground(&walk->digest);
    return resume(walk, walk->digest.run.iteration);
}

static riata_error report_alone(struct run *run)
{
    (void)run_report(run, NULL);
    run->over = false;
    return RIATA_OK;
}

static riata_error judge_boundedness(struct walk *walk)
{
    if (!walk->null_fit.unbounded)
        return walk->w == 0 ? check_separation(walk->run) : RIATA_OK;
    walk->run->status = RIATA_UNBOUNDED;
    walk->run->message = walk->null_fit.message;
    return RIATA_OK;
}

riata_error walk_solve(struct walk *walk, double w)
{
    struct run *run = walk->run;
    walk->w = w;
    task_set_w(run->task, isnan(w) ? DBL_MAX : w);
    riata_error error = run_solve(run, isnan(w) ? report_alone : walk->method);
    if (error || !walk_is_on_digest(walk))
        return error ? error : judge_boundedness(walk);
    bool served = run->status == RIATA_CONVERGED && digest_is_sound(run->task->g);
    return served ? RIATA_OK : leave_digest(walk);
}

bool walk_is_confirmed(const struct walk *walk)
{
    return !walk_is_on_digest(walk) && !walk->run->task->g->screened;
}

riata_error walk_confirm(struct walk *walk)
{
    riata_error error = walk_is_on_digest(walk) ? leave_digest(walk) : RIATA_OK;
    if (!error)
        run_confirm(walk->run);
    return error;
}

void point_spread(const riata_point *point, int64_t coefficients, double *u)
{
    zero_doubles(u, coefficients);
    for (int64_t j = 0; j < point->nonzeros; j++)
        u[point->indices[j]] = point->values[j];
}

riata_error walk_revisit(struct walk *walk, const riata_point *point)
{
    struct task *task = &walk->data.task;
    double *u = walk->data.run.best;
    point_spread(point, task->coefficients, u);
    walk->w = point->w;
    task_set_w(task, point->w);
    task_start_at(task, u);
    riata_error error = resume(walk, point->iterations);
    if (!error)
        error = judge_boundedness(walk);
    return error ? error : walk_confirm(walk);
}
