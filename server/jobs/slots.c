#include "server/jobs/slots.h"

#include <string.h>

#include "server/base/clock.h"
#include "server/jobs/worker.h"

static const double GATE_SECONDS = 0.01;

static void fetch_and_run(void *context);

static void run_unstored(void *task)
{
    worker_run_unstored(task);
    task_drop(task);
}

static bool push(struct task *task, struct crew *crew, void (*run)(void *task))
{
    task->work.run = run;
    task->work.context = task;
    return crew_push(crew, &task->work);
}

/* The static functions up to dispatch_and_unlock need the lock held. */
static int64_t free_slots(const struct queue *queue)
{
    return queue->pauses || queue->stopping ? 0 : (int64_t)queue->settings.workers - queue->busy;
}

/* While the store takes no results, those in hand must leave a thread for unstored jobs. */
static bool takes_stored(const struct queue *queue)
{
    return queue->in_hand < STORED_A_SLOT * (int64_t)queue->settings.workers;
}

static void occupy(struct task *task, bool stored)
{
    task->queue->busy++;
    task->queue->in_hand += stored;
    task->has_slot = true;
    task->is_in_hand = stored;
}

static struct room room_for(struct queue *queue, const char *owner)
{
    int64_t limit = (int64_t)queue->settings.limit;
    return (struct room){
        .places = limit + free_slots(queue) + queue->fetching - queue->line.length,
        .spare = limit && !line_has(&queue->line, owner),
    };
}

/* If there is no memory for a fetch, the next patrol tries again. */
static void dispatch_and_unlock(struct queue *queue)
{
    while (free_slots(queue) > 0) {
        bool fetch = queue->prospects > 0 && takes_stored(queue) &&
                     !(queue->line.length && queue->fetched_last);
        struct task *task = fetch ? task_create(queue, "") : line_next(&queue->line);
        if (!task)
            break;
        queue->fetched_last = fetch;
        queue->prospects -= fetch;
        queue->fetching += fetch;
        occupy(task, fetch);
        push(task, queue->workers, fetch ? fetch_and_run : run_unstored);
    }
    pthread_mutex_unlock(&queue->lock);
}

static void run_claimed(void *context)
{
    struct task *task = context;
    struct queue *queue = task->queue;
    pthread_mutex_lock(&queue->lock);
    TAILQ_INSERT_TAIL(&queue->held, task, link);
    pthread_mutex_unlock(&queue->lock);
    worker_run_claimed(task);
    pthread_mutex_lock(&queue->lock);
    TAILQ_REMOVE(&queue->held, task, link);
    pthread_mutex_unlock(&queue->lock);
    slots_dismiss(task);
}

/* A claim whose answer was lost is never renewed, and so lapses. A fetch that finds nothing leaves
 * one prospect of several, since that may be of a job which came after it looked. */
static void fetch_and_run(void *context)
{
    struct task *task = context;
    struct queue *queue = task->queue;
    struct claim *claim = &task->transcript.claim;
    bool more = false;
    bool claimed = !queue->stopping &&
                   store_claim(queue->settings.store, claim, &more, &(struct refusal){0}) &&
                   claim->number;
    pthread_mutex_lock(&queue->lock);
    queue->fetching--;
    if (claimed ? more && !queue->prospects : queue->prospects > 1)
        queue->prospects = 1;
    dispatch_and_unlock(queue);
    if (claimed)
        run_claimed(task);
    else
        slots_dismiss(task);
}

bool slots_are_free(struct queue *queue)
{
    pthread_mutex_lock(&queue->lock);
    bool are_free = free_slots(queue) + (queue->pauses ? 0 : queue->fetching) > 0;
    pthread_mutex_unlock(&queue->lock);
    return are_free;
}

struct room slots_room(struct queue *queue, const char *owner, struct backlog *guess)
{
    pthread_mutex_lock(&queue->lock);
    struct room room = room_for(queue, owner);
    guess->jobs = queue->prospects + queue->fetching;
    guess->has_owner = guess->jobs > 0;
    pthread_mutex_unlock(&queue->lock);
    return room;
}

bool slots_enqueue(struct task *task, struct backlog backlog)
{
    struct queue *queue = task->queue;
    pthread_mutex_lock(&queue->lock);
    bool taken = !queue->stopping && room_takes(room_for(queue, task->place.owner), backlog);
    if (taken) {
        task->holders++;
        line_join(&queue->line, &task->place);
    }
    dispatch_and_unlock(queue);
    return taken;
}

bool slots_withdraw(struct task *task)
{
    pthread_mutex_lock(&task->queue->lock);
    bool waited = line_leave(&task->queue->line, &task->place);
    pthread_mutex_unlock(&task->queue->lock);
    return waited;
}

bool slots_reserve(struct task *task)
{
    pthread_mutex_lock(&task->queue->lock);
    if (free_slots(task->queue) > 0 && takes_stored(task->queue))
        occupy(task, true);
    pthread_mutex_unlock(&task->queue->lock);
    return task->has_slot;
}

void slots_run_claimed(struct task *task, struct crew *crew)
{
    if (!push(task, crew, run_claimed))
        run_claimed(task);
}

void slots_vacate(struct task *task)
{
    pthread_mutex_lock(&task->queue->lock);
    task->queue->busy -= task->has_slot;
    task->has_slot = false;
    dispatch_and_unlock(task->queue);
}

void slots_dismiss(struct task *task)
{
    pthread_mutex_lock(&task->queue->lock);
    task->queue->busy -= task->has_slot;
    task->queue->in_hand -= task->is_in_hand;
    dispatch_and_unlock(task->queue);
    task_drop(task);
}

void slots_expect(struct queue *queue)
{
    pthread_mutex_lock(&queue->lock);
    queue->prospects++;
    dispatch_and_unlock(queue);
}

/* A job may have come since the count, so only a fetch brings the prospects down to none. */
void slots_recount(struct queue *queue, int64_t jobs)
{
    pthread_mutex_lock(&queue->lock);
    queue->prospects = jobs ? jobs : queue->prospects > 0;
    dispatch_and_unlock(queue);
}

void slots_interrupt(struct queue *queue, const char *id)
{
    pthread_mutex_lock(&queue->lock);
    for (struct task *task = TAILQ_FIRST(&queue->held); task; task = TAILQ_NEXT(task, link))
        if (strcmp(task->transcript.claim.id, id) == 0)
            task->cancelled = true;
    pthread_mutex_unlock(&queue->lock);
}

void slots_pause(struct queue *queue)
{
    pthread_mutex_lock(&queue->lock);
    queue->pauses++;
    pthread_mutex_unlock(&queue->lock);
}

void slots_resume(struct queue *queue)
{
    pthread_mutex_lock(&queue->lock);
    queue->pauses--;
    dispatch_and_unlock(queue);
}

bool slots_await_solitude(struct task *task)
{
    struct queue *queue = task->queue;
    pthread_mutex_lock(&queue->lock);
    queue->at_gate++;
    while (queue->at_gate < queue->busy && !task->cancelled && !queue->stopping) {
        pthread_mutex_unlock(&queue->lock);
        clock_sleep(GATE_SECONDS);
        pthread_mutex_lock(&queue->lock);
    }
    bool alone = queue->at_gate-- == queue->busy;
    pthread_mutex_unlock(&queue->lock);
    return alone;
}

void slots_close(struct queue *queue)
{
    pthread_mutex_lock(&queue->lock);
    queue->stopping = true;
    for (struct task *task; (task = line_next(&queue->line));)
        push(task, queue->workers, run_unstored);
    pthread_mutex_unlock(&queue->lock);
}
