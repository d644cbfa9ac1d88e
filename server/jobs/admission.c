/* The way into the queue. A full queue refuses before the body is parsed, and again afterwards. */
#include "server/base/clock.h"
#include "server/jobs/slots.h"
#include "server/jobs/sources.h"

static bool refuse_for_room(const struct queue *queue, struct refusal *refusal)
{
    if (queue->stopping)
        return refuse_for_stop(refusal);
    return refuse(refusal, STORE_NO_ROOM, "",
                  "every worker is busy and the queue is full at %zu jobs; try again later, or "
                  "start the daemon with a higher --queue-limit",
                  queue->settings.limit);
}

/* The guess at the backlog may let a job in, but only the store's count turns one away. */
static bool has_room(struct queue *queue, const char *owner, struct backlog *backlog)
{
    struct room room = slots_room(queue, owner, backlog);
    if (backlog->jobs && !room_takes(room, *backlog))
        store_backlog(queue->settings.store, owner, backlog, &(struct refusal){0});
    return room_takes(room, *backlog);
}

struct task *queue_admit(struct queue *queue, const char *owner, struct refusal *refusal)
{
    struct task *task = queue->stopping ? NULL : task_create(queue, owner);
    if (!task)
        (queue->stopping ? refuse_for_stop : refuse_for_memory)(refusal);
    return task;
}

void queue_release(struct task *task)
{
    if (!task)
        return;
    event_log_listen(&task->log, NULL, NULL);
    task->cancelled = true;
    if (slots_withdraw(task)) {
        task_report(task, (struct job_summary){.state = JOB_CANCELLED,
                                               .status = RIATA_CANCELLED,
                                               .waited = clock_seconds() - task->arrival});
        task->holders--; /* the queue's hold; the caller's is still there */
    }
    task_drop(task);
}

struct event_log *queue_log(struct task *task)
{
    return &task->log;
}

static bool parse_if_room(struct task *task, struct sources *sources, const struct text *body,
                          struct refusal *refusal)
{
    if (!has_room(task->queue, task->place.owner, &(struct backlog){0}))
        return refuse_for_room(task->queue, refusal);
    task->job = sources_parse(sources, body, refusal);
    return task->job != NULL;
}

/* A job that need not wait is charged by its worker. */
static bool pay_for_waiting(struct task *task, struct refusal *refusal)
{
    const struct queue_settings *settings = &task->queue->settings;
    if (slots_are_free(task->queue))
        return true;
    if (!datasets_take_memory(settings->datasets, job_size(task->job)))
        return refuse_for_budget(refusal);
    task->charged = job_size(task->job);
    return true;
}

bool queue_solve(struct task *task, struct text *body, bool narrated, struct refusal *refusal)
{
    struct queue *queue = task->queue;
    struct sources sources = {.settings = &queue->settings, .owner = task->place.owner};
    bool parsed = parse_if_room(task, &sources, body, refusal);
    sources_free(&sources);
    text_free(body);
    if (!parsed || !pay_for_waiting(task, refusal))
        return false;
    task->arrival = clock_seconds();
    task->narrated = narrated;
    if (narrated)
        event_log_add_state(&task->log, JOB_QUEUED);
    struct backlog backlog;
    return (has_room(queue, task->place.owner, &backlog) && slots_enqueue(task, backlog)) ||
           refuse_for_room(queue, refusal);
}

/* With a worker free, the job is claimed as it is added, and keeps its parsed form. */
static bool add(struct task *task, struct receipt receipt, const struct sources *sources,
                struct text *body, struct job_record *record, struct refusal *refusal)
{
    struct queue *queue = task->queue;
    if (sources->start.length)
        text_append(body, sources->start.bytes, sources->start.length);
    if (body->failed)
        return refuse_for_memory(refusal);
    struct claim *claim = slots_reserve(task) ? &task->transcript.claim : NULL;
    if (!claim)
        task_free_job(task);
    const struct submission submission = {
        .owner = task->place.owner,
        .receipt = receipt,
        .content = body,
        .start_length = sources->start.length,
        .files = (const int64_t *)sources->files.bytes,
        .file_count = sources->files.length / sizeof(int64_t),
        .room = slots_room(queue, task->place.owner, &(struct backlog){0}),
    };
    if (!store_add(queue->settings.store, &submission, record, claim, refusal))
        return refusal->status == STORE_NO_ROOM && refuse_for_room(queue, refusal);
    if (!claim)
        keeper_tell_queued(queue);
    return true;
}

bool queue_store(struct queue *queue, const char *owner, const char *key, struct text *body,
                 struct job_record *record, struct refusal *refusal)
{
    struct receipt receipt = store_make_receipt(key, body);
    struct sources sources = {.settings = &queue->settings, .owner = owner};
    struct task *task = queue_admit(queue, owner, refusal);
    *record = (struct job_record){0};
    /* A repeat is answered even if the queue is full by now, or its data set is gone. */
    bool stored = task &&
                  store_find_receipt(queue->settings.store, owner, &receipt, record, refusal) &&
                  (*record->id || (parse_if_room(task, &sources, body, refusal) &&
                                   add(task, receipt, &sources, body, record, refusal)));
    sources_free(&sources);
    text_free(body);
    if (task && task->transcript.claim.number)
        slots_run_claimed(task, queue->workers);
    else if (task)
        slots_dismiss(task);
    return stored;
}
