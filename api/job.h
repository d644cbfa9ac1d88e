/* A job: JSON text in, events and a result out. The daemon and `riata solve` share this. */
#ifndef API_JOB_H
#define API_JOB_H

#include <stdbool.h>
#include <stddef.h>

#include "api/refusal.h"
#include "api/text.h"
#include "riata.h"

struct job;

/* Reads and validates `length` bytes, which a NUL follows. The job keeps no pointer into them.
 * Returns NULL and fills `refusal` if they are no good job, or if the job would need more than
 * `max_memory` bytes. Any thread. */
struct job *job_parse(const char *body, size_t length, size_t max_memory, struct refusal *refusal);

size_t job_size(const struct job *job); /* the bytes that it holds while it waits */

void job_free(struct job *job); /* accepts NULL */

/* Follows a running job, on the thread that runs it. Each function may be NULL. */
struct job_observer {
    void *context;
    /* An `iteration` or `point` event: a JSON object on one line that starts with its `event` and
     * lacks only its `id`. Past 10,000 iterations, 20 a second are sent, and the last. */
    void (*on_event)(void *context, const char *json, size_t length);
    /* Every iteration, unformatted, for a progress display. */
    void (*on_iteration)(void *context, const riata_iteration *iteration);
    bool (*cancelled)(void *context);
    /* How many threads the job may add to its own just now. NULL allows none. */
    int64_t (*idle_cores)(void *context);
};

/* Solves the job and appends the result, a JSON object on one line, to `result`. A job that is
 * cancelled from the outset still gives a result: its start. Returns false and fills `refusal`
 * if there is no result, as when memory runs out. */
bool job_run(const struct job *job, const struct job_observer *observer, struct text *result,
             riata_status *status, struct refusal *refusal);

#endif
