/* The bounded queue of jobs, and its workers. Owners take turns, and each one's jobs start in the
 * order they came. A job is either solved for a client that waits, and waits in memory, or stored,
 * and waits in the store for a worker of any replica.
 *
 * Calls are for any thread; those that say so block, and so are not for the polling thread. */
#ifndef SERVER_JOBS_QUEUE_H
#define SERVER_JOBS_QUEUE_H

#include "riata.h"
#include "server/base/budget.h"
#include "server/jobs/datasets.h"
#include "server/jobs/event_log.h"
#include "server/jobs/loan.h"
#include "server/store/store.h"

struct queue;
struct task;

/* Called, on any thread, after a stored job has changed on any replica. An `id` of NULL says that
 * news may have been missed, so any job may have. */
struct announcer {
    void (*announce)(void *context, const char *id);
    void *context;
};

struct job_summary {
    const char *id; /* empty unless it was stored */
    const char *owner;
    enum job_state state;
    riata_status status;           /* unless it failed */
    const struct refusal *refusal; /* NULL unless it failed */
    double waited, solved;         /* seconds */
    int64_t attempt;               /* from 1 */
};

/* Called, on any thread, once for each job that this daemon ends. `report` may be NULL. */
struct reporter {
    void (*report)(void *context, const struct job_summary *summary);
    void *context;
};

struct queue_settings {
    size_t workers;
    int64_t cpus; /* those that no job runs on are lent to the running ones */
    size_t limit; /* of jobs that wait for a worker; past it, an owner with none may add one */
    size_t max_job_memory;
    double max_run_time;   /* seconds; 0 for no limit */
    struct budget *memory; /* pays for waiting and running jobs, and unread events */
    struct store *store;
    struct datasets *datasets;
    struct announcer announcer;
    struct reporter reporter;
};

/* Starts the workers, on the jobs that the store holds as queued. */
struct queue *queue_start(const struct queue_settings *settings, struct refusal *refusal);

/* Interrupts every job and returns when the workers have ended. Stored jobs are queued again in
 * the store, and the others end with an error. The other calls remain safe. Accepts NULL. */
void queue_stop(struct queue *queue);

void queue_free(struct queue *queue); /* after every task is released; accepts NULL */

/* Makes the task for queue_solve, or refuses with 503 once the queue stops. The caller holds it
 * until queue_release, which also cancels it. */
struct task *queue_admit(struct queue *queue, const char *owner, struct refusal *refusal);
void queue_release(struct task *task); /* accepts NULL */

/* Parses the body, which blocks, and queues the job without storing it; 429 if there is no room.
 * Its log gets every event if it is `narrated`, and otherwise only the final state and the last
 * event. The body is freed before the job can start, so that the two never add up. */
bool queue_solve(struct task *task, struct text *body, bool narrated, struct refusal *refusal);
struct event_log *queue_log(struct task *task);

/* The same, but it stores the job. `key` is NULL or an idempotency key, of any bytes: a repeat
 * gives the first job as it is now, or 422 if the body differs. */
bool queue_store(struct queue *queue, const char *owner, const char *key, struct text *body,
                 struct job_record *record, struct refusal *refusal);

/* Both block. A cancelled job ends soon after, with a result, even if it was still waiting. */
bool queue_cancel(struct queue *queue, const char *owner, const char *id, struct refusal *refusal);
bool queue_erase(struct queue *queue, const char *owner, const char *id, struct refusal *refusal);

/* Appends what job_predict gives for a stored job; 409 while it has no result. Blocks. */
bool queue_predict(struct queue *queue, const char *owner, const char *id, const struct text *body,
                   struct text *predictions, struct refusal *refusal);

/* Of this daemon. Stored jobs that wait are counted by store_count. */
struct queue_counts {
    size_t waiting; /* of queue_solve */
    size_t running; /* of both kinds */
};

struct queue_counts queue_count(struct queue *queue);

/* Fills `refusal` for a request that the daemon's end cuts short, and returns false. */
bool refuse_for_stop(struct refusal *refusal);

#endif
