/* Copies the events of running jobs into the store, in batches and on a thread of its own, so that
 * a solve never waits for the disk. Streams read stored jobs from the store alone. No client can
 * therefore see an event id that a crash would take back.
 *
 * Each write renews the job's lease and learns of a cancel, so a silent job gets an empty one. */
#ifndef SERVER_JOBS_SCRIBE_H
#define SERVER_JOBS_SCRIBE_H

#include <pthread.h>
#include <sys/queue.h>

#include "server/base/ticker.h"
#include "server/jobs/queue.h"
#include "server/store/claims.h"

/* One run of a stored job. Its worker owns it, but for the time that the scribe follows it. */
struct transcript {
    struct claim claim;
    struct event_log *log;
    atomic_bool *interrupt;       /* set if the job is cancelled, or no longer this daemon's */
    double next_renewal;          /* clock_seconds */
    struct text unsaved;          /* taken from the log, and not yet in the store */
    enum job_state unsaved_state; /* what they must be saved with */
    TAILQ_ENTRY(transcript) link;
};

struct scribe {
    struct store *store;
    struct announcer announcer;
    struct ticker ticker;
    pthread_mutex_t lock; /* guards `followed`, and is held while their events are saved */
    TAILQ_HEAD(, transcript) followed;
};

/* False if no thread could be made. Call scribe_stop either way. */
bool scribe_start(struct scribe *scribe, struct store *store, struct announcer announcer);
void scribe_stop(struct scribe *scribe);

void scribe_follow(struct scribe *scribe, struct transcript *transcript);
void scribe_unfollow(struct scribe *scribe, struct transcript *transcript);

/* Saves all that is unsaved together with `state`, for a transcript that is not followed. After a
 * failure nothing is lost, and the call can be repeated. */
bool scribe_save(struct scribe *scribe, struct transcript *transcript, enum job_state state,
                 struct refusal *refusal);

#endif
