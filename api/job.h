/* A job: JSON text in, events and a result out. The daemon and `riata solve` share this. */
#ifndef API_JOB_H
#define API_JOB_H

#include <stdbool.h>
#include <stddef.h>

#include "api/refusal.h"
#include "api/text.h"
#include "riata.h"

struct dataset;
struct job;

/* What a body may name by id. The functions are called on the thread that parses, and only while
 * it does; `id` is the user's text, unchecked. Each fills `refusal` when it fails. A status below
 * 500 is passed on at the field that holds the id: 413 as it is, and any other as 422. */
struct job_sources {
    void *context;
    /* A new reference, which the job keeps until it is freed. Called once for each distinct id. */
    struct dataset *(*open_dataset)(void *context, const char *id, struct refusal *refusal);
    /* Appends what job_run gave for that job. */
    bool (*read_result)(void *context, const char *id, struct text *result,
                        struct refusal *refusal);
    /* May be NULL. It is asked before each array is made, and false counts as a lack of memory. */
    bool (*pay)(void *context, size_t bytes);
};

/* Reads and validates `length` bytes, which a NUL follows. The job keeps no pointer into them.
 * Returns NULL and fills `refusal` if they are no good job, or if the job would need more than
 * `max_memory` bytes. With NULL for `sources`, every id is refused. Any thread. */
struct job *job_parse(const char *body, size_t length, size_t max_memory,
                      const struct job_sources *sources, struct refusal *refusal);

/* Ends the job as `time_limit` after `seconds`, unless its own limit is shorter. The result's
 * message then names `flag`, as in "--max-run-time". */
void job_limit_time(struct job *job, double seconds, const char *flag);

/* The bytes that it holds while it waits, without the data sets, which it shares. */
size_t job_size(const struct job *job);

/* The same while it runs, were its solution as dense as it can be; at most about `max_memory`. */
size_t job_need(const struct job *job);

void job_free(struct job *job); /* accepts NULL */

/* Follows a running job, on the thread that runs it. Each function may be NULL. */
struct job_observer {
    void *context;
    /* An `iteration`, `point` or `fold` event: a JSON object on one line that starts with its
     * `event` and lacks only its `id`. Past 10,000 iterations, 20 a second are sent, and the last.
     */
    void (*on_event)(void *context, const char *json, size_t length);
    /* Every iteration, unformatted, for a progress display. */
    void (*on_iteration)(void *context, const riata_iteration *iteration);
    bool (*cancelled)(void *context);
    /* How many threads the job may add to its own just now. NULL allows none. */
    int64_t (*idle_cores)(void *context);
    void (*on_fold)(void *context, const riata_fold *fold); /* each, for a progress display */
};

/* Solves the job and appends the result, a JSON object on one line, to `result`. A job that is
 * cancelled from the outset still gives a result: its start. Returns false and fills `refusal`
 * if there is no result, as when memory runs out. */
bool job_run(const struct job *job, const struct job_observer *observer, struct text *result,
             riata_status *status, struct refusal *refusal);

/* Appends {"predictions": [...]} to `predictions`. `result` is what job_run gave, and nothing else
 * of that job is needed. `body` names the new rows, and is read as job_parse reads its own. */
bool job_predict(const struct text *result, const char *body, size_t length, size_t max_memory,
                 const struct job_sources *sources, struct text *predictions,
                 struct refusal *refusal);

#endif
