/* The bounded queue of jobs, and the workers that take them in the order they came.
 *
 * A job is first admitted, which gives it a place and a task, then parsed, then submitted in one
 * of two ways: to be solved for the client that waits, or to be stored. Calls are for any thread;
 * those that say so block, and so are not for the polling thread. */
#ifndef SERVER_JOBS_QUEUE_H
#define SERVER_JOBS_QUEUE_H

#include "server/base/budget.h"
#include "server/jobs/event_log.h"
#include "server/jobs/scribe.h"
#include "server/store/store.h"

struct queue;
struct task;

struct queue_settings {
    size_t workers;
    int64_t cpus; /* those that no job runs on are lent to the running ones */
    size_t limit; /* of jobs that wait for a worker */
    size_t max_job_memory;
    struct budget *memory; /* pays for waiting jobs and unread events */
    struct store *store;
    struct announcer announcer;
};

/* Starts the workers, on the jobs that the store holds as queued. */
struct queue *queue_start(const struct queue_settings *settings, struct refusal *refusal);

/* Interrupts every job and returns when the workers have ended. Stored jobs are queued again in
 * the store, and the others end with an error. The other calls remain safe. Accepts NULL. */
void queue_stop(struct queue *queue);

void queue_free(struct queue *queue); /* after every task is released; accepts NULL */

/* Takes a place, or refuses with 429, or with 503 once the queue stops. The caller holds the task
 * until queue_release, which also cancels it unless it was stored. */
struct task *queue_admit(struct queue *queue, struct refusal *refusal);
void queue_release(struct task *task); /* accepts NULL */

/* Parses the body, which blocks, and queues the job without storing it. Its log gets every event
 * if it is `narrated`, and otherwise only the final state and the last event. */
bool queue_solve(struct task *task, struct text *body, bool narrated, struct refusal *refusal);
struct event_log *queue_log(struct task *task);

/* Parses and stores the body, which blocks, and queues the job.
 * Both calls free the body before the job can start, so that the two never add up. */
bool queue_store(struct task *task, struct text *body, struct job_record *record,
                 struct refusal *refusal);

/* Both block. A cancelled job ends soon after, with a result, even if it was still waiting. */
bool queue_cancel(struct queue *queue, const char *id, struct refusal *refusal);
bool queue_erase(struct queue *queue, const char *id, struct refusal *refusal);

/* Fills `refusal` for a request that the daemon's end cuts short, and returns false. */
bool refuse_for_stop(struct refusal *refusal);

/* The same for one that the memory budget cannot pay for. */
bool refuse_for_budget(struct refusal *refusal);

#endif
