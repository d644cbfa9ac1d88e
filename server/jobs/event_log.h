/* The events of one run on their way from the worker to their one reader: the stream of a
 * /v1/solve, or the scribe. The worker never waits for the reader. Instead, `iteration` events are
 * left out while the reader is far behind, and their ids stay unused. Other events are always
 * kept, and take no more room than the result does.
 *
 * Every call is for any thread and takes log->lock. */
#ifndef SERVER_JOBS_EVENT_LOG_H
#define SERVER_JOBS_EVENT_LOG_H

#include <pthread.h>

#include "server/base/budget.h"
#include "server/store/event.h"

enum { EVENT_LOG_UNREAD_BYTES = 4 << 20 };

struct event_log {
    pthread_mutex_t lock; /* guards the rest */
    struct text unread;
    struct budget *memory; /* pays for the unread lines */
    int64_t last_id;
    bool closed;
    void (*listener)(void *context);
    void *context;
};

void event_log_init(struct event_log *log, struct budget *memory);
void event_log_destroy(struct event_log *log);

/* Numbers the events from last_id + 1 on. */
void event_log_continue(struct event_log *log, int64_t last_id);

/* `listener` is called, under the lock, when there is something new to take. NULL ends that. */
void event_log_listen(struct event_log *log, void (*listener)(void *context), void *context);

/* `json` is an object that lacks only its id. */
void event_log_add(struct event_log *log, const char *json, size_t length);
void event_log_add_state(struct event_log *log, enum job_state state);

/* Each adds the final state and the last event, and closes the log. If memory runs out, the first
 * changes nothing and is false, and the second closes the log without them. */
bool event_log_finish(struct event_log *log, enum job_state state, const struct text *result);
void event_log_fail(struct event_log *log, const struct refusal *refusal);

/* Moves the unread lines into `lines`, which is empty. True if no more will come. */
bool event_log_take(struct event_log *log, struct text *lines);

#endif
