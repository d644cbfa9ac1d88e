/* Keeps the queue in step with the store: it finds waiting jobs, takes over those of dead daemons,
 * and sweeps. Hints from other replicas only make that quicker. */
#ifndef SERVER_JOBS_KEEPER_H
#define SERVER_JOBS_KEEPER_H

#include "server/base/ticker.h"

struct queue;

/* Its thread's. */
struct keeper {
    struct ticker ticker;
    double next_patrol, next_sweep, next_announcement; /* clock_seconds */
};

/* Patrols once before it returns. False if memory or threads ran out; stop it either way. */
bool keeper_start(struct queue *queue);
void keeper_stop(struct queue *queue); /* once nothing calls the functions below */

/* Each tells this daemon and, as a hint, the others. For any thread; none blocks. */
void keeper_tell_queued(struct queue *queue);
void keeper_tell_changed(void *queue, const char *id);
void keeper_tell_interrupted(struct queue *queue, const char *id);

#endif
