#include "server/jobs/queue.h"

#include <stdlib.h>
#include <string.h>

#include "server/base/log.h"
#include "server/jobs/task.h"
#include "server/jobs/worker.h"

enum { CLOSERS = 2 };

bool refuse_for_stop(struct refusal *refusal)
{
    return refuse(refusal, 503, "", "the daemon is stopping; ask again when it is back");
}

bool refuse_for_budget(struct refusal *refusal)
{
    return refuse(refusal, 429, "",
                  "the requests that are arriving or waiting fill the memory set aside for them; "
                  "try again when some have ended");
}

/* Ends the queue's hold on a task. */
static void retire(struct task *task)
{
    if (*task->id) {
        pthread_mutex_lock(&task->queue->lock);
        TAILQ_REMOVE(&task->queue->stored, task, link);
        pthread_mutex_unlock(&task->queue->lock);
    }
    task_drop(task);
}

static void run_and_retire(void *task)
{
    worker_run(task);
    retire(task);
}

/* Gives the queue its own hold on the task. False if the workers have stopped. */
static bool enqueue(struct task *task)
{
    struct queue *queue = task->queue;
    task->holders++;
    task->work.run = run_and_retire;
    task->work.context = task;
    if (*task->id) {
        task->narrated = true;
        pthread_mutex_lock(&queue->lock);
        TAILQ_INSERT_TAIL(&queue->stored, task, link);
        pthread_mutex_unlock(&queue->lock);
    }
    bool pushed = crew_push(queue->workers, &task->work);
    if (!pushed)
        retire(task);
    return pushed;
}

/* These were promised a result, so they get a place even past the limit. */
static bool enqueue_from_store(struct queue *queue, struct refusal *refusal)
{
    struct store *store = queue->settings.store;
    struct text ids = {0};
    bool listed = store->list_queued(store, &ids, refusal);
    size_t count = ids.length / JOB_ID_SIZE;
    for (size_t i = 0; listed && i < count; i++) {
        struct task *task = task_create(queue, true);
        if (!task) {
            listed = refuse_for_memory(refusal);
            break;
        }
        budget_overdraw(&queue->places, 1);
        memcpy(task->id, ids.bytes + i * JOB_ID_SIZE, JOB_ID_SIZE);
        enqueue(task);
        task_drop(task);
    }
    if (listed && count)
        log_line("going on with the unfinished jobs in the store: %zu", count);
    text_free(&ids);
    return listed;
}

struct queue *queue_start(const struct queue_settings *settings, struct refusal *refusal)
{
    struct queue *queue = calloc(1, sizeof *queue);
    if (!queue) {
        refuse_for_memory(refusal);
        return NULL;
    }
    queue->settings = *settings;
    queue->places.limit = settings->workers + settings->limit;
    pthread_mutex_init(&queue->lock, NULL);
    TAILQ_INIT(&queue->stored);
    queue->workers = crew_start("riata-worker", settings->workers);
    queue->closers = crew_start("riata-closer", CLOSERS);
    if (!scribe_start(&queue->scribe, settings->store, settings->announcer) || !queue->workers ||
        !queue->closers)
        refuse(refusal, 500, "", "the system gave too few threads; lower --workers");
    else if (enqueue_from_store(queue, refusal))
        return queue;
    queue_free(queue);
    return NULL;
}

void queue_stop(struct queue *queue)
{
    if (!queue)
        return;
    queue->stopping = true;
    crew_stop(queue->workers);
    crew_stop(queue->closers);
}

void queue_free(struct queue *queue)
{
    if (!queue)
        return;
    queue_stop(queue);
    scribe_stop(&queue->scribe);
    crew_free(queue->workers);
    crew_free(queue->closers);
    pthread_mutex_destroy(&queue->lock);
    free(queue);
}

struct task *queue_admit(struct queue *queue, struct refusal *refusal)
{
    if (queue->stopping) {
        refuse_for_stop(refusal);
        return NULL;
    }
    if (!budget_take(&queue->places, 1)) {
        refuse(refusal, 429, "",
               "every worker is busy and the queue is full at %zu jobs; try again later, or start "
               "the daemon with a higher --queue-limit",
               queue->settings.limit);
        return NULL;
    }
    struct task *task = task_create(queue, true);
    if (!task) {
        budget_give(&queue->places, 1);
        refuse_for_memory(refusal);
    }
    return task;
}

void queue_release(struct task *task)
{
    if (!task)
        return;
    if (!*task->id) {
        event_log_listen(&task->log, NULL, NULL);
        task->cancelled = true;
        if (crew_withdraw(task->queue->workers, &task->work))
            task->holders--; /* the queue's hold; the caller's is still there */
    }
    task_drop(task);
}

struct event_log *queue_log(struct task *task)
{
    return &task->log;
}

static bool parse(struct task *task, const struct text *body, struct refusal *refusal)
{
    task->job = job_parse(body->bytes ? body->bytes : "", body->length,
                          task->queue->settings.max_job_memory, NULL, refusal);
    return task->job != NULL;
}

static bool must_wait(const struct queue *queue)
{
    return queue->places.used > queue->settings.workers;
}

bool queue_solve(struct task *task, struct text *body, bool narrated, struct refusal *refusal)
{
    bool parsed = parse(task, body, refusal);
    text_free(body);
    if (!parsed)
        return false;
    size_t charge = must_wait(task->queue) ? job_size(task->job) : 0;
    if (!budget_take(task->queue->settings.memory, charge))
        return refuse_for_budget(refusal);
    task->charged = charge;
    task->narrated = narrated;
    if (narrated)
        event_log_add_state(&task->log, JOB_QUEUED);
    return enqueue(task) || refuse_for_stop(refusal);
}

bool queue_store(struct task *task, struct text *body, struct job_record *record,
                 struct refusal *refusal)
{
    struct store *store = task->queue->settings.store;
    bool stored =
        parse(task, body, refusal) && store->add(store, body->bytes, body->length, record, refusal);
    text_free(body);
    if (!stored)
        return false;
    if (must_wait(task->queue))
        task_free_job(task);
    memcpy(task->id, record->id, JOB_ID_SIZE);
    enqueue(task); /* or else the next start will */
    return true;
}

/* A job that waits leaves the line for the closers. Should they have stopped, the store remembers
 * the request. */
static void interrupt(struct queue *queue, const char *id)
{
    struct task *task;
    pthread_mutex_lock(&queue->lock);
    TAILQ_FOREACH(task, &queue->stored, link)
    if (strcmp(task->id, id) == 0)
        break;
    if (task)
        task->cancelled = true;
    bool withdrawn = task && crew_withdraw(queue->workers, &task->work);
    pthread_mutex_unlock(&queue->lock);
    if (!withdrawn)
        return;
    task_vacate(task);
    if (!crew_push(queue->closers, &task->work))
        retire(task);
}

bool queue_cancel(struct queue *queue, const char *id, struct refusal *refusal)
{
    struct store *store = queue->settings.store;
    if (!store->request_cancel(store, id, refusal))
        return false;
    interrupt(queue, id);
    return true;
}

bool queue_erase(struct queue *queue, const char *id, struct refusal *refusal)
{
    const struct queue_settings *settings = &queue->settings;
    if (!settings->store->erase(settings->store, id, refusal))
        return false;
    interrupt(queue, id);
    settings->announcer.announce(settings->announcer.context, id);
    return true;
}
