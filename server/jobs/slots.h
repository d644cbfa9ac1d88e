/* Which job gets a worker, and when. Each call takes queue->lock, and starts what can start. */
#ifndef SERVER_JOBS_SLOTS_H
#define SERVER_JOBS_SLOTS_H

#include "server/jobs/task.h"

bool slots_are_free(struct queue *queue); /* at least one; during a pause none is */

/* The room for a new job of this owner, and a guess at the store's backlog. */
struct room slots_room(struct queue *queue, const char *owner, struct backlog *guess);

/* Puts an unstored job in line, and holds the task, unless there is no room or the queue stops. */
bool slots_enqueue(struct task *task, struct backlog backlog);

bool slots_withdraw(struct task *task); /* true if it was in line; the hold is then the caller's */

/* Gives a job that is being stored a slot, if one is free and so nobody waits for it. */
bool slots_reserve(struct task *task);

/* Runs a task that has a claim or, on the caller's thread if the crew has stopped, gives the claim
 * back. Takes over the caller's hold. */
void slots_run_claimed(struct task *task, struct crew *crew);

void slots_vacate(struct task *task);  /* gives up its slot */
void slots_dismiss(struct task *task); /* gives up all that it has here, and the caller's hold */

/* One more stored job may wait; or, that many were counted. */
void slots_expect(struct queue *queue);
void slots_recount(struct queue *queue, int64_t jobs);

/* Cancels the stored job, if this daemon holds it. */
void slots_interrupt(struct queue *queue, const char *id);

/* No job starts between a pause and its resumption. */
void slots_pause(struct queue *queue);
void slots_resume(struct queue *queue);

/* During a pause: blocks until no other job runs, or until the task is interrupted, and says which.
 */
bool slots_await_solitude(struct task *task);

/* Starts no more jobs, and sends those in line to the workers to be ended. */
void slots_close(struct queue *queue);

#endif
