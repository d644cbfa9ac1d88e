/* Runs a job: passes the solver's progress on as events, and writes the result. */
#include <stdlib.h>
#include <time.h>

#include "api/history.h"
#include "api/job.h"
#include "api/parsed_job.h"
#include "api/report.h"

/* Past so many, events of a kind are rationed, so that an endless job cannot flood a log. */
enum { FREE_ITERATIONS = 10000, FREE_FOLDS = 1000, RATIONED_EVENTS_PER_SECOND = 20 };

struct run {
    const struct job *job;
    struct job_observer observer;
    struct history *history;
    struct text event;
    int64_t iterations_seen;
    double next_event_time;
    bool latest_is_unsent; /* the last iteration of the history */
    double path_bytes;
};

static void send_event(struct run *run)
{
    if (!run->event.failed)
        run->observer.on_event(run->observer.context, run->event.bytes, run->event.length);
    text_clear(&run->event);
}

static void send_latest_iteration(struct run *run)
{
    report_iteration_event(&run->event, &run->history->kept[run->history->count - 1]);
    send_event(run);
}

static bool takes_ration(struct run *run)
{
    struct timespec clock;
    clock_gettime(CLOCK_MONOTONIC, &clock);
    double now = (double)clock.tv_sec + 1e-9 * (double)clock.tv_nsec;
    if (now < run->next_event_time)
        return false;
    run->next_event_time = now + 1.0 / RATIONED_EVENTS_PER_SECOND;
    return true;
}

static void on_iteration(void *context, const riata_iteration *iteration)
{
    struct run *run = context;
    history_add(run->history, iteration);
    if (run->observer.on_iteration)
        run->observer.on_iteration(run->observer.context, iteration);
    if (!run->observer.on_event)
        return;
    run->latest_is_unsent = ++run->iterations_seen > FREE_ITERATIONS && !takes_ration(run);
    if (!run->latest_is_unsent)
        send_latest_iteration(run);
}

static void on_point(void *context, const riata_point *point)
{
    struct run *run = context;
    run->path_bytes += BYTES_PER_POINT + BYTES_PER_NONZERO * (double)point->nonzeros;
    if (run->observer.on_event) {
        report_point_event(&run->event, run->job, point);
        send_event(run);
    }
}

static void on_fold(void *context, const riata_fold *fold)
{
    struct run *run = context;
    if (run->observer.on_fold)
        run->observer.on_fold(run->observer.context, fold);
    if (run->observer.on_event &&
        (fold->fold < FREE_FOLDS || fold->fold + 1 == fold->folds || takes_ration(run))) {
        report_fold_event(&run->event, fold);
        send_event(run);
    }
}

static bool path_is_too_large(const struct run *run)
{
    return run->path_bytes > run->job->path_memory;
}

static bool should_stop(void *context)
{
    const struct run *run = context;
    return run->event.failed || path_is_too_large(run) ||
           (run->observer.cancelled && run->observer.cancelled(run->observer.context));
}

static int64_t idle_cores(void *context)
{
    const struct run *run = context;
    return run->observer.idle_cores ? run->observer.idle_cores(run->observer.context) : 0;
}

static bool finish(struct run *run, const riata_result *solved, struct text *result,
                   struct refusal *refusal)
{
    if (run->latest_is_unsent)
        send_latest_iteration(run);
    if (path_is_too_large(run))
        return refuse(refusal, 413, "/select",
                      "the path passed the limit of %.0f bytes of memory; ask for fewer points, or "
                      "raise --max-job-memory",
                      run->job->arena.limit);
    riata_result told = *solved;
    if (told.status == RIATA_TIME_LIMIT && *run->job->time_message)
        told.message = run->job->time_message;
    report_result(result, run->job, &told, run->history);
    return !(result->failed || run->event.failed) || refuse_for_memory(refusal);
}

bool job_run(const struct job *job, const struct job_observer *observer, struct text *result,
             riata_status *status, struct refusal *refusal)
{
    struct run run = {.job = job, .history = malloc(sizeof *run.history)};
    if (!run.history)
        return refuse_for_memory(refusal);
    history_clear(run.history);
    if (observer)
        run.observer = *observer;

    riata_settings settings = job->settings;
    settings.context = &run;
    settings.on_iteration = on_iteration;
    settings.on_point = on_point;
    settings.on_fold = on_fold;
    settings.cancelled = should_stop;
    settings.idle_cores = idle_cores;
    riata_result *solved = NULL;
    riata_fault fault;
    riata_error error = riata_solve(&job->problem, &settings, &solved, &fault);
    if (!error)
        *status = solved->status;
    const struct node root = {.document = &(struct document){.refusal = refusal}};
    bool done =
        error ? refuse_fault(&root, job, error, &fault) : finish(&run, solved, result, refusal);
    riata_result_free(solved);
    text_free(&run.event);
    free(run.history);
    return done;
}
