#include "server/jobs/worker.h"

#include "server/base/clock.h"
#include "server/base/log.h"

enum { MOST_LAPSES = 3 }; /* a job that kills the daemon must not do so for ever */

static const double RETRY_SECONDS = 0.5;

struct outcome {
    enum job_state state; /* JOB_QUEUED if the daemon's end interrupted it */
    struct text result;
    struct refusal refusal; /* why it failed */
};

static void log_event(void *context, const char *json, size_t length)
{
    struct task *task = context;
    event_log_add(&task->log, json, length);
}

static bool interrupted(void *context)
{
    struct task *task = context;
    return task->cancelled || task->queue->stopping;
}

/* An equal share of the CPUs for each running job, less the one that it runs on. */
static int64_t idle_cores(void *context)
{
    const struct queue *queue = ((struct task *)context)->queue;
    int64_t share = queue->settings.cpus / queue->solving;
    return share > 0 ? share - 1 : 0;
}

static void solve(struct task *task, struct outcome *outcome)
{
    if (task->narrated && !task->cancelled)
        event_log_add_state(&task->log, JOB_RUNNING);
    const struct job_observer observer = {
        .context = task,
        .on_event = task->narrated ? log_event : NULL,
        .cancelled = interrupted,
        .idle_cores = idle_cores,
    };
    riata_status status;
    task->queue->solving++;
    bool has_result = job_run(task->job, &observer, &outcome->result, &status, &outcome->refusal);
    task->queue->solving--;
    if (!has_result)
        outcome->state = JOB_FAILED;
    else if (status != RIATA_CANCELLED)
        outcome->state = JOB_FINISHED;
    else
        outcome->state = task->cancelled ? JOB_CANCELLED : JOB_QUEUED;
}

/* Frees the place first: a client that has its answer must find room for its next job. */
static void conclude(struct task *task, struct outcome *outcome)
{
    task_free_job(task);
    task_vacate(task);
    if (outcome->state == JOB_QUEUED) {
        event_log_add_state(&task->log, JOB_QUEUED);
    } else if (outcome->state == JOB_FAILED) {
        event_log_fail(&task->log, &outcome->refusal);
    } else if (!event_log_finish(&task->log, outcome->state, &outcome->result)) {
        outcome->state = JOB_FAILED;
        refuse_for_memory(&outcome->refusal);
        event_log_fail(&task->log, &outcome->refusal);
    }
    text_free(&outcome->result);
}

static void run_unstored(struct task *task)
{
    struct outcome outcome = {.state = JOB_QUEUED};
    if (!interrupted(task))
        solve(task, &outcome);
    if (outcome.state == JOB_QUEUED) {
        outcome.state = JOB_FAILED;
        refuse_for_stop(&outcome.refusal);
    }
    conclude(task, &outcome);
}

/* After the store has refused: waits, and says whether to ask again. A full disk may get room. */
static bool worth_retrying(const struct task *task, const struct refusal *refusal)
{
    if (refusal->status == STORE_NO_SUCH_JOB || task->queue->stopping)
        return false;
    clock_sleep(RETRY_SECONDS);
    return true;
}

static bool load(struct task *task, const struct claim *claim, struct refusal *refusal)
{
    if (claim->lapses >= MOST_LAPSES)
        return refuse(refusal, 500, "",
                      "the daemon died %d times while it ran this job, perhaps for want of "
                      "memory; see its log, and submit the job again",
                      MOST_LAPSES);
    const struct queue_settings *settings = &task->queue->settings;
    struct text body = {0};
    if (!task->job && settings->store->read_body(settings->store, task->id, &body, refusal))
        task->job = job_parse(body.bytes, body.length, settings->max_job_memory, NULL, refusal);
    text_free(&body);
    return task->job != NULL;
}

static void solve_claimed(struct task *task, struct transcript *transcript, struct outcome *outcome)
{
    if (transcript->claim.cancel_requested)
        task->cancelled = true;
    event_log_continue(&task->log, transcript->claim.last_event);
    scribe_follow(&task->queue->scribe, transcript);
    if (load(task, &transcript->claim, &outcome->refusal))
        solve(task, outcome);
    scribe_unfollow(&task->queue->scribe, transcript);
    if (outcome->state != JOB_QUEUED && outcome->result.length > STORE_MAX_EVENT) {
        outcome->state = JOB_FAILED;
        refuse(&outcome->refusal, 413, "",
               "the result has %zu bytes, and the store takes %d; send the job to /v1/solve",
               outcome->result.length, STORE_MAX_EVENT);
    }
}

static void run_stored(struct task *task)
{
    struct store *store = task->queue->settings.store;
    struct transcript transcript = {.log = &task->log};
    struct refusal refusal;
    if (task->queue->stopping)
        return;
    while (!store->claim(store, task->id, &transcript.claim, &refusal))
        if (!worth_retrying(task, &refusal))
            return;

    struct outcome outcome = {.state = JOB_FAILED};
    solve_claimed(task, &transcript, &outcome);
    conclude(task, &outcome);
    bool saved;
    do
        saved = scribe_save(&task->queue->scribe, &transcript, outcome.state, &refusal);
    while (!saved && worth_retrying(task, &refusal));
    if (saved && outcome.state == JOB_FAILED)
        log_line("job %s failed: %s", task->id, outcome.refusal.detail);
    text_free(&transcript.unsaved);
}

void worker_run(struct task *task)
{
    task_stop_waiting(task);
    if (*task->id)
        run_stored(task);
    else
        run_unstored(task);
}
