#include "solver/base/parallel.h"

#include <errno.h>
#include <pthread.h>
#include <stdatomic.h>
#include <time.h>

#include "solver/base/pool.h"
#include "solver/base/scalar.h"

enum { MOST_THREADS = 64 };

struct crew {
    piece_function *function;
    void *context;
    int64_t count, piece;
    atomic_int_fast64_t next;
    atomic_int error;
    atomic_bool stopped; /* the caller's watch, which only the caller's thread may poll */
    struct watch *watch;
    struct account *account;
};

static void work(struct crew *crew, bool (*stopped)(void *crew))
{
    struct watch watch = {.limit = NAN, .cancelled = stopped, .context = crew, .threads = 1};
    for (;;) {
        int64_t from = atomic_fetch_add(&crew->next, crew->piece);
        if (from >= crew->count || atomic_load(&crew->error))
            return;
        riata_error error =
            crew->function(crew->context, from, least(from + crew->piece, crew->count), &watch);
        if (error)
            atomic_store(&crew->error, (int)error);
    }
}

static bool poll_for_all(void *context)
{
    struct crew *crew = context;
    if (watch_poll(crew->watch))
        atomic_store(&crew->stopped, true);
    return crew->watch->stopped;
}

static bool told_to_stop(void *context)
{
    return atomic_load(&((struct crew *)context)->stopped);
}

static void *help(void *crew)
{
    account_enter(((struct crew *)crew)->account);
    work(crew, told_to_stop);
    return NULL;
}

/* The watch is polled meanwhile, as a helper's last piece may be long. */
static void await(struct crew *crew, pthread_t helper)
{
    const long billion = 1000000000;
    for (;;) {
        struct timespec until;
        clock_gettime(CLOCK_REALTIME, &until);
        until.tv_nsec += billion / 50;
        until.tv_sec += until.tv_nsec / billion;
        until.tv_nsec %= billion;
        if (pthread_timedjoin_np(helper, NULL, &until) != ETIMEDOUT)
            return;
        poll_for_all(crew);
    }
}

riata_error parallel_for(struct watch *watch, int64_t count, int64_t piece,
                         piece_function *function, void *context)
{
    struct crew crew = {.function = function,
                        .context = context,
                        .count = count,
                        .piece = piece,
                        .watch = watch,
                        .account = account_in_use()};
    int64_t wanted = least(least(watch->threads, MOST_THREADS), count / piece) - 1;
    if (wanted > 0 && watch->idle_cores)
        wanted = least(wanted, watch->idle_cores(watch->context));
    pthread_t helpers[MOST_THREADS];
    int64_t started = 0;
    while (started < wanted && pthread_create(&helpers[started], NULL, help, &crew) == 0)
        started++;
    work(&crew, poll_for_all);
    for (int64_t j = 0; j < started; j++)
        await(&crew, helpers[j]);
    return (riata_error)atomic_load(&crew.error);
}
