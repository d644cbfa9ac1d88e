/* Threads that take work in the order it came. Every call but crew_stop and crew_free is for any
 * thread, and holds the crew's lock only while it runs: work is done without it. */
#ifndef SERVER_BASE_CREW_H
#define SERVER_BASE_CREW_H

#include <stdbool.h>
#include <stddef.h>
#include <sys/queue.h>

struct crew;

/* The caller owns it and keeps it alive until `run` is called, which may free it. */
struct work {
    void (*run)(void *context);
    void *context;
    TAILQ_ENTRY(work) link; /* the crew's */
};

/* `name` shows in `top -H`. NULL if memory or threads ran out. */
struct crew *crew_start(const char *name, size_t threads);

/* False, with the work untouched, once the crew is stopping. */
bool crew_push(struct crew *crew, struct work *work);

/* Refuses new work, does what was pushed, and ends the threads. Accepts NULL and a repeat. */
void crew_stop(struct crew *crew);

void crew_free(struct crew *crew); /* stops it first; accepts NULL */

#endif
