#include "server/jobs/queue.h"

#include <stdlib.h>

#include "server/jobs/slots.h"
#include "server/jobs/sources.h"

enum { CLOSERS = 2 };

bool refuse_for_stop(struct refusal *refusal)
{
    return refuse(refusal, 503, "", "the daemon is stopping; ask again when it is back");
}

struct queue *queue_start(const struct queue_settings *settings, struct refusal *refusal)
{
    struct queue *queue = calloc(1, sizeof *queue);
    if (!queue) {
        refuse_for_memory(refusal);
        return NULL;
    }
    queue->settings = *settings;
    pthread_mutex_init(&queue->lock, NULL);
    line_init(&queue->line);
    TAILQ_INIT(&queue->held);
    queue->workers = crew_start("riata-worker", STORED_A_SLOT * settings->workers + 1);
    queue->closers = crew_start("riata-closer", CLOSERS);
    if (scribe_start(&queue->scribe, settings->store,
                     (struct announcer){keeper_tell_changed, queue}) &&
        queue->workers && queue->closers && keeper_start(queue))
        return queue;
    refuse(refusal, 500, "",
           "the system gave too few threads or too little memory; lower --workers");
    queue_free(queue);
    return NULL;
}

void queue_stop(struct queue *queue)
{
    if (!queue)
        return;
    slots_close(queue);
    crew_stop(queue->workers);
    crew_stop(queue->closers);
}

void queue_free(struct queue *queue)
{
    if (!queue)
        return;
    queue_stop(queue);
    scribe_stop(&queue->scribe);
    keeper_stop(queue);
    crew_free(queue->workers);
    crew_free(queue->closers);
    pthread_mutex_destroy(&queue->lock);
    free(queue);
}

bool queue_cancel(struct queue *queue, const char *owner, const char *id, struct refusal *refusal)
{
    struct task *task = task_create(queue, owner);
    if (!task)
        return refuse_for_memory(refusal);
    struct claim *claim = &task->transcript.claim;
    bool known = store_cancel(queue->settings.store, owner, id, claim, refusal);
    if (known && claim->number) {
        slots_run_claimed(task, queue->closers);
        return true;
    }
    task_drop(task);
    if (known)
        keeper_tell_interrupted(queue, id);
    return known;
}

bool queue_erase(struct queue *queue, const char *owner, const char *id, struct refusal *refusal)
{
    if (!store_erase(queue->settings.store, owner, id, refusal))
        return false;
    keeper_tell_interrupted(queue, id);
    keeper_tell_changed(queue, id);
    return true;
}

bool queue_predict(struct queue *queue, const char *owner, const char *id, const struct text *body,
                   struct text *predictions, struct refusal *refusal)
{
    struct sources sources = {.settings = &queue->settings, .owner = owner};
    const struct job_sources calls = sources_for_job(&sources);
    struct text result = {0};
    bool predicted = store_read_result(queue->settings.store, owner, id, &result, refusal) &&
                     job_predict(&result, body->bytes ? body->bytes : "", body->length,
                                 queue->settings.max_job_memory, &calls, predictions, refusal);
    if (!predicted && sources.is_short)
        refuse_for_budget(refusal);
    text_free(&result);
    sources_free(&sources);
    return predicted;
}

struct queue_counts queue_count(struct queue *queue)
{
    pthread_mutex_lock(&queue->lock);
    struct queue_counts counts = {.waiting = (size_t)queue->line.length,
                                  .running = (size_t)(queue->busy - queue->fetching)};
    pthread_mutex_unlock(&queue->lock);
    return counts;
}
