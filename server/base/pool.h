/* Threads that take work in the order it came. Every call but pool_stop and pool_free is for any
 * thread, and holds the pool's lock only while it runs: work is done without it. */
#ifndef SERVER_BASE_POOL_H
#define SERVER_BASE_POOL_H

#include <stdbool.h>
#include <stddef.h>
#include <sys/queue.h>

/* The caller owns it and keeps it alive until `run` is called, which may free it. */
struct work {
    void (*run)(void *context);
    void *context;
    struct pool *_Atomic waits_in; /* the rest is the pool's */
    TAILQ_ENTRY(work) link;
};

/* `name` shows in `top -H`. NULL if memory or threads ran out. */
struct pool *pool_start(const char *name, size_t threads);

/* False, with the work untouched, once the pool is stopping. */
bool pool_push(struct pool *pool, struct work *work);

/* Takes back work that no thread has begun; false if it is not waiting in this pool. */
bool pool_withdraw(struct pool *pool, struct work *work);

/* Refuses new work, does what was pushed, and ends the threads. Accepts NULL and a repeat. */
void pool_stop(struct pool *pool);

void pool_free(struct pool *pool); /* stops it first; accepts NULL */

#endif
