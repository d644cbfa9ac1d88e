/* What queue.c and worker.c share: a job on its way through this daemon. */
#ifndef SERVER_JOBS_TASK_H
#define SERVER_JOBS_TASK_H

#include <stdatomic.h>

#include "api/job.h"
#include "server/base/crew.h"
#include "server/jobs/queue.h"

/* Locks are taken in this order: queue->lock or scribe->lock, then a crew's or a log's. */
struct queue {
    struct queue_settings settings;
    struct budget places; /* one for each job that is being read, waits or runs */
    struct crew *workers;
    struct crew *closers; /* give their result to jobs that were cancelled while they waited */
    struct scribe scribe;
    atomic_bool stopping;
    atomic_int solving;        /* jobs */
    pthread_mutex_t lock;      /* guards `stored` */
    TAILQ_HEAD(, task) stored; /* those that have not ended */
};

/* Who admitted it owns the plain members until it is pushed to a crew, and then the crew's thread.
 * `id` does not change from then on. */
struct task {
    struct queue *queue;
    struct work work;
    char id[JOB_ID_SIZE]; /* empty unless it is stored */
    struct job *job;      /* NULL while a stored job waits: the store holds it */
    bool narrated;
    size_t charged; /* to the memory budget, while it waits */
    struct event_log log;
    atomic_bool has_place;
    atomic_bool cancelled;
    atomic_int holders;
    TAILQ_ENTRY(task) link;
};

/* The caller is its one holder. NULL if memory ran out. */
struct task *task_create(struct queue *queue, bool has_place);

/* Each gives something back, and is safe to repeat. */
void task_vacate(struct task *task);       /* its place in the queue; for any thread */
void task_stop_waiting(struct task *task); /* what it was charged */
void task_free_job(struct task *task);

/* Lets go of the task. The last holder frees it. */
void task_drop(struct task *task);

#endif
