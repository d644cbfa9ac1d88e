/* A job's states, and its events in the one form that logs, stores and streams share: a line each,
 *
 *     {"id":7,"event":"state","state":"finished"}
 *     {"id":8,"event":"result","result":{...}}
 *
 * with the members in this order. Stores hold these lines, so the form must not change. */
#ifndef SERVER_STORE_EVENT_H
#define SERVER_STORE_EVENT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "api/refusal.h"
#include "api/text.h"

enum job_state { JOB_QUEUED, JOB_RUNNING, JOB_FINISHED, JOB_CANCELLED, JOB_FAILED };

const char *job_state_name(enum job_state state);
enum job_state job_state_named(const char *name); /* JOB_FAILED for an unknown name */
bool job_state_is_final(enum job_state state);

/* Each appends one line. `json` is an object that lacks only its id. */
void event_write(struct text *lines, int64_t id, const char *json, size_t length);
void event_write_state(struct text *lines, int64_t id, enum job_state state);
void event_write_result(struct text *lines, int64_t id, const struct text *result);
void event_write_error(struct text *lines, int64_t id, const struct refusal *refusal);

struct event {
    int64_t id;
    const char *json; /* points into the lines */
    size_t length;    /* without the newline */
};

int64_t event_id(const char *line);

/* Steps from a zeroed `event` through the lines. After the last it is false and changes nothing. */
bool event_next(const struct text *lines, struct event *event);

/* Cuts lines that end with a `result` or `error` event down to that result or problem, and returns
 * its HTTP status. Returns 0 if they end otherwise. */
int event_unwrap_outcome(struct text *lines);

#endif
