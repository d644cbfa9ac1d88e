#include "server/jobs/scribe.h"

#include "server/base/clock.h"

static bool record(struct scribe *scribe, struct transcript *transcript, enum job_state state,
                   struct refusal *refusal)
{
    struct claim *claim = &transcript->claim;
    bool recorded = store_record(scribe->store, claim, &transcript->unsaved, state, refusal);
    if (claim->cancel_requested || claim->lost)
        *transcript->interrupt = true;
    if (!recorded)
        return false;
    transcript->next_renewal = clock_seconds() + store_pulse(scribe->store);
    if (transcript->unsaved.length || state != JOB_RUNNING)
        scribe->announcer.announce(scribe->announcer.context, claim->id);
    text_free(&transcript->unsaved);
    return true;
}

bool scribe_save(struct scribe *scribe, struct transcript *transcript, enum job_state state,
                 struct refusal *refusal)
{
    /* What an earlier failure left goes first. The last event stays with its state. */
    if (transcript->unsaved_state == JOB_RUNNING) {
        if (transcript->unsaved.length && !record(scribe, transcript, JOB_RUNNING, refusal))
            return false;
        event_log_take(transcript->log, &transcript->unsaved);
        transcript->unsaved_state = state;
    }
    bool due = state != JOB_RUNNING || transcript->unsaved.length ||
               clock_seconds() >= transcript->next_renewal;
    return !due || record(scribe, transcript, state, refusal);
}

static void save_followed(void *context)
{
    struct scribe *scribe = context;
    struct transcript *transcript;
    struct refusal refusal; /* the store has logged it, and the next tick tries again */
    pthread_mutex_lock(&scribe->lock);
    TAILQ_FOREACH(transcript, &scribe->followed, link)
    scribe_save(scribe, transcript, JOB_RUNNING, &refusal);
    pthread_mutex_unlock(&scribe->lock);
}

bool scribe_start(struct scribe *scribe, struct store *store, struct announcer announcer)
{
    *scribe = (struct scribe){.store = store, .announcer = announcer};
    pthread_mutex_init(&scribe->lock, NULL);
    TAILQ_INIT(&scribe->followed);
    return ticker_start(&scribe->ticker, "riata-scribe", save_followed, scribe);
}

void scribe_stop(struct scribe *scribe)
{
    ticker_stop(&scribe->ticker);
    pthread_mutex_destroy(&scribe->lock);
}

void scribe_follow(struct scribe *scribe, struct transcript *transcript)
{
    transcript->unsaved_state = JOB_RUNNING;
    transcript->next_renewal = clock_seconds() + store_pulse(scribe->store);
    pthread_mutex_lock(&scribe->lock);
    TAILQ_INSERT_TAIL(&scribe->followed, transcript, link);
    pthread_mutex_unlock(&scribe->lock);
}

void scribe_unfollow(struct scribe *scribe, struct transcript *transcript)
{
    pthread_mutex_lock(&scribe->lock);
    TAILQ_REMOVE(&scribe->followed, transcript, link);
    pthread_mutex_unlock(&scribe->lock);
}
