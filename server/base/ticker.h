/* A thread that calls a function twenty times a second. */
#ifndef SERVER_BASE_TICKER_H
#define SERVER_BASE_TICKER_H

#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>

struct ticker {
    void (*tick)(void *context);
    void *context;
    atomic_bool running;
    pthread_t thread;
};

/* `name` shows in `top -H`. False if no thread could be made. */
bool ticker_start(struct ticker *ticker, const char *name, void (*tick)(void *), void *context);

/* Returns after the last tick. Accepts a zeroed ticker. */
void ticker_stop(struct ticker *ticker);

#endif
