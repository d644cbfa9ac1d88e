#include "server/jobs/keeper.h"

#include <stdio.h>

#include "server/base/clock.h"
#include "server/jobs/slots.h"

/* A hint is one of these and, but for the first, a job's id. Other versions may send others. */
enum { HINT_QUEUED = '+', HINT_CHANGED = '=', HINT_INTERRUPTED = '!' };

static const double SWEEP_SECONDS = 1;
/* The longest that a reader is delayed by a lost hint, or by a look at the store that failed. */
static const double ANNOUNCEMENT_SECONDS = 3;

static void announce(const struct queue *queue, const char *id)
{
    queue->settings.announcer.announce(queue->settings.announcer.context, id);
}

static void hear(void *context, const char *word)
{
    struct queue *queue = context;
    if (!word)
        announce(queue, NULL);
    else if (*word == HINT_QUEUED)
        slots_expect(queue);
    else if (*word == HINT_CHANGED)
        announce(queue, word + 1);
    else if (*word == HINT_INTERRUPTED)
        slots_interrupt(queue, word + 1);
}

static void tell(struct queue *queue, char kind, const char *id)
{
    char word[1 + JOB_ID_SIZE];
    snprintf(word, sizeof word, "%c%s", kind, id);
    hear(queue, word);
    store_tell(queue->settings.store, word);
}

void keeper_tell_queued(struct queue *queue)
{
    tell(queue, HINT_QUEUED, "");
}

void keeper_tell_changed(void *queue, const char *id)
{
    tell(queue, HINT_CHANGED, id);
}

void keeper_tell_interrupted(struct queue *queue, const char *id)
{
    tell(queue, HINT_INTERRUPTED, id);
}

/* The store logs its failures, and the next round tries again. */
static void patrol(struct queue *queue)
{
    struct keeper *keeper = &queue->keeper;
    struct store *store = queue->settings.store;
    int64_t waiting;
    bool reached = store_patrol(store, &waiting, &(struct refusal){0});
    double now = clock_seconds();
    keeper->next_patrol = now + store_pulse(store);
    if (!reached) {
        keeper->next_announcement = now;
        return;
    }
    slots_recount(queue, waiting);
    if (now >= keeper->next_announcement) {
        announce(queue, NULL);
        keeper->next_announcement = now + ANNOUNCEMENT_SECONDS;
    }
}

static void tick(void *context)
{
    struct queue *queue = context;
    struct keeper *keeper = &queue->keeper;
    if (queue->stopping)
        return;
    if (clock_seconds() >= keeper->next_patrol)
        patrol(queue);
    if (clock_seconds() >= keeper->next_sweep) {
        bool more;
        bool hurry = store_sweep(queue->settings.store, &more, &(struct refusal){0}) && more;
        keeper->next_sweep = clock_seconds() + (hurry ? 0 : SWEEP_SECONDS);
    }
}

bool keeper_start(struct queue *queue)
{
    pthread_mutex_lock(&queue->lock); /* or a hint could start a job before the store can tell */
    bool listens = store_listen(queue->settings.store, hear, queue);
    pthread_mutex_unlock(&queue->lock);
    if (!listens)
        return false;
    patrol(queue);
    return ticker_start(&queue->keeper.ticker, "riata-keeper", tick, queue);
}

void keeper_stop(struct queue *queue)
{
    ticker_stop(&queue->keeper.ticker);
    store_stop_listening(queue->settings.store);
}
