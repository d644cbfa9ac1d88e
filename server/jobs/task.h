/* What the files of the queue share: the queue, and a job on its way through this daemon. */
#ifndef SERVER_JOBS_TASK_H
#define SERVER_JOBS_TASK_H

#include <stdatomic.h>

#include "api/job.h"
#include "server/base/crew.h"
#include "server/jobs/keeper.h"
#include "server/jobs/line.h"
#include "server/jobs/queue.h"
#include "server/jobs/scribe.h"

enum { STORED_A_SLOT = 2 }; /* one job is saved while the next one runs */

/* There is a slot for each worker, and a job holds one while it is claimed, read and solved.
 * Locks are taken in this order: queue->lock or scribe->lock, then a crew's, a log's or the
 * cache's. The store is never called under queue->lock. */
struct queue {
    struct queue_settings settings;
    struct crew *workers; /* a thread for each stored job in hand, and one more */
    struct crew *closers; /* give their result to jobs that were cancelled while they waited */
    struct scribe scribe;
    struct keeper keeper;
    atomic_bool stopping; /* set under the lock */
    atomic_int solving;   /* jobs that are paid for, and being read or solved */

    pthread_mutex_t lock;    /* guards the rest */
    struct line line;        /* the unstored jobs that wait */
    TAILQ_HEAD(, task) held; /* the stored jobs that this daemon has claimed */
    int64_t prospects;       /* about how many wait in the store */
    int64_t busy;            /* slots */
    int64_t fetching;        /* of those, the ones that are asking the store for a job */
    int64_t at_gate;         /* and the ones that wait to be alone */
    int64_t in_hand;         /* stored jobs that have had a slot, and are not yet saved */
    int64_t pauses;          /* while there are any, no job starts */
    bool fetched_last;       /* the two kinds of job take turns */
};

/* Who made it owns the plain members until it is handed to the queue, and then its worker. */
struct task {
    struct queue *queue;
    struct work work;
    struct place place;           /* its owner; and, under the queue's lock, its place in line */
    struct transcript transcript; /* with a claim if it is stored */
    struct job *job;              /* NULL until it is read from the store */
    bool narrated, has_slot, is_in_hand;
    size_t charged;     /* to the memory budget */
    double arrival;     /* clock_seconds */
    double retry_pause; /* seconds; it doubles while the store refuses */
    struct event_log log;
    atomic_bool cancelled;
    atomic_int holders;
    TAILQ_ENTRY(task) link; /* in queue->held */
};

/* The caller is its one holder. NULL if memory ran out. */
struct task *task_create(struct queue *queue, const char *owner);

/* Sets its charge to the bytes that it holds already, whether the budget has them or not. */
void task_charge(struct task *task, size_t bytes);

/* Frees the job, and gives back what was charged for it. Safe to repeat. */
void task_free_job(struct task *task);

/* Fills in what the task knows, and tells the reporter. */
void task_report(const struct task *task, struct job_summary summary);

/* Lets go of the task. The last holder frees it. */
void task_drop(struct task *task);

#endif
