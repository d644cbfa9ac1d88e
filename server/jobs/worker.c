#include "server/jobs/worker.h"

#include <math.h>

#include "server/base/clock.h"
#include "server/jobs/slots.h"
#include "server/jobs/sources.h"

static const double FIRST_RETRY_SECONDS = 0.005, LONGEST_RETRY_SECONDS = 0.3;
static const double MEMORY_POLL_SECONDS = 0.01;

struct outcome {
    struct job_summary summary; /* the state is JOB_QUEUED if the daemon's end interrupted it */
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

/* Charges for the job and counts it as solving. One that would run alone, or must end now, may
 * overdraw: nothing else would make room for it. */
static bool try_to_afford(struct task *task, size_t bytes)
{
    struct queue *queue = task->queue;
    if (datasets_take_memory(queue->settings.datasets, bytes)) {
        queue->solving++;
        return true;
    }
    if (interrupted(task))
        queue->solving++;
    else if (!atomic_compare_exchange_strong(&queue->solving, &(int){0}, 1))
        return false;
    budget_overdraw(queue->settings.memory, bytes);
    return true;
}

/* The pause keeps small jobs from taking the room for ever. */
static void await_memory(struct task *task, size_t need)
{
    size_t bytes = need > task->charged ? need - task->charged : 0;
    if (!try_to_afford(task, bytes)) {
        slots_pause(task->queue);
        while (!try_to_afford(task, bytes))
            clock_sleep(MEMORY_POLL_SECONDS);
        slots_resume(task->queue);
    }
    task->charged += bytes;
}

static void solve(struct task *task, struct outcome *outcome)
{
    task_charge(task, job_size(task->job));
    await_memory(task, job_need(task->job));
    if (task->narrated && !task->cancelled)
        event_log_add_state(&task->log, JOB_RUNNING);
    const struct job_observer observer = {
        .context = task,
        .on_event = task->narrated ? log_event : NULL,
        .cancelled = interrupted,
        .idle_cores = idle_cores,
    };
    struct job_summary *summary = &outcome->summary;
    double start = clock_seconds();
    bool has_result =
        job_run(task->job, &observer, &outcome->result, &summary->status, &outcome->refusal);
    task_free_job(task);
    task->queue->solving--;
    summary->waited += start - task->arrival;
    summary->solved = clock_seconds() - start;
    if (!has_result)
        summary->state = JOB_FAILED;
    else if (summary->status != RIATA_CANCELLED)
        summary->state = JOB_FINISHED;
    else
        summary->state = task->cancelled ? JOB_CANCELLED : JOB_QUEUED;
}

/* Frees the slot first: a client that has its answer must find room for its next job. */
static void conclude(struct task *task, struct outcome *outcome)
{
    enum job_state *state = &outcome->summary.state;
    task_free_job(task);
    slots_vacate(task);
    if (*state == JOB_QUEUED) {
        event_log_add_state(&task->log, JOB_QUEUED);
    } else if (*state != JOB_FAILED && !event_log_finish(&task->log, *state, &outcome->result)) {
        *state = JOB_FAILED;
        refuse_for_memory(&outcome->refusal);
    }
    text_free(&outcome->result);
    if (*state == JOB_FAILED) {
        event_log_fail(&task->log, &outcome->refusal);
        outcome->summary.refusal = &outcome->refusal;
    }
}

void worker_run_unstored(struct task *task)
{
    struct outcome outcome = {.summary.state = JOB_QUEUED};
    if (!task->queue->stopping)
        solve(task, &outcome);
    if (outcome.summary.state == JOB_QUEUED) {
        outcome.summary.state = JOB_FAILED;
        refuse_for_stop(&outcome.refusal);
    }
    conclude(task, &outcome);
    task_report(task, outcome.summary);
}

/* After the store has refused: waits, and says whether to ask again. A full disk may get room, and
 * a database may come back. */
static bool worth_retrying(struct task *task, const struct refusal *refusal)
{
    if (refusal->status == STORE_NOT_FOUND || task->queue->stopping)
        return false;
    task->retry_pause =
        fmin(fmax(2 * task->retry_pause, FIRST_RETRY_SECONDS), LONGEST_RETRY_SECONDS);
    clock_sleep(task->retry_pause);
    return true;
}

/* False if the store was away or the budget was short, and neither is a verdict. */
static bool read_job(struct task *task, bool prepaid, struct refusal *refusal)
{
    const struct claim *claim = &task->transcript.claim;
    const struct queue_settings *settings = &task->queue->settings;
    struct sources sources = {.settings = settings, .job = claim->number, .is_prepaid = prepaid};
    struct text body = {0};
    await_memory(task, (size_t)claim->length + (prepaid ? settings->max_job_memory : 0));
    if (store_read_job(settings->store, claim, &body, &sources.start, refusal))
        task->job = sources_parse(&sources, &body, refusal);
    else
        sources.store_is_away = refusal->status == STORE_UNAVAILABLE;
    text_free(&body);
    sources_free(&sources);
    task_charge(task, task->job ? job_size(task->job) : 0);
    task->queue->solving--;
    return task->job || !(sources.store_is_away || sources.is_short);
}

/* Reads the job again, unless it is at hand. One that finds too little memory on the way waits for
 * the most that it could need. False if the store was away. */
static bool try_to_load(struct task *task, struct refusal *refusal)
{
    return task->job || read_job(task, false, refusal) ||
           (refusal->status == BUDGET_SPENT && read_job(task, true, refusal));
}

static void load_and_solve(struct task *task, struct outcome *outcome)
{
    if (task->queue->stopping)
        return;
    while (!try_to_load(task, &outcome->refusal))
        if (!worth_retrying(task, &outcome->refusal))
            return;
    if (task->job)
        solve(task, outcome);
    else
        outcome->summary.state = JOB_FAILED;
    if (outcome->summary.state != JOB_QUEUED && outcome->result.length > STORE_MAX_EVENT) {
        outcome->summary.state = JOB_FAILED;
        refuse(&outcome->refusal, 413, "",
               "the result has %zu bytes, and the store takes %d; send the job to /v1/solve",
               outcome->result.length, STORE_MAX_EVENT);
    }
}

/* Runs the job alone, so that a further death of the daemon is surely its doing. */
static void hold_trial(struct task *task, struct outcome *outcome)
{
    struct queue *queue = task->queue;
    struct refusal refusal;
    slots_pause(queue);
    if (slots_await_solitude(task))
        while (!store_begin_trial(queue->settings.store, &task->transcript.claim, &refusal) &&
               worth_retrying(task, &refusal))
            continue;
    load_and_solve(task, outcome);
    slots_resume(queue);
}

static void attempt(struct task *task, struct outcome *outcome)
{
    int64_t lapses = task->transcript.claim.lapses;
    if (lapses >= MOST_LAPSES) {
        outcome->summary.state = JOB_FAILED;
        refuse(&outcome->refusal, 500, "",
               "the daemon died %d times while it ran this job, the last time with no other job "
               "running, perhaps for want of memory; see its log, and submit the job again",
               MOST_LAPSES);
    } else if (lapses == MOST_LAPSES - 1 && !task->cancelled) {
        hold_trial(task, outcome);
    } else {
        load_and_solve(task, outcome);
    }
}

void worker_run_claimed(struct task *task)
{
    struct scribe *scribe = &task->queue->scribe;
    struct transcript *transcript = &task->transcript;
    struct outcome outcome = {.summary = {.state = JOB_QUEUED, .waited = transcript->claim.waited}};
    task->arrival = clock_seconds();
    task->narrated = true;
    if (transcript->claim.cancel_requested)
        task->cancelled = true;
    event_log_continue(&task->log, transcript->claim.last_event);
    scribe_follow(scribe, transcript);
    attempt(task, &outcome);
    scribe_unfollow(scribe, transcript);
    conclude(task, &outcome);

    struct refusal refusal;
    while (!scribe_save(scribe, transcript, outcome.summary.state, &refusal))
        if (!worth_retrying(task, &refusal))
            return;
    if (outcome.summary.state == JOB_QUEUED)
        keeper_tell_queued(task->queue);
    else
        task_report(task, outcome.summary);
}
