#include "server/http/lobby.h"

#include <math.h>
#include <poll.h>
#include <string.h>
#include <sys/socket.h>

#include "server/base/clock.h"

enum { BATCH = 256 };

/* The static functions up to `sweep` need the lock held. */
static enum wake reason_to_wake(const struct waiter *waiter)
{
    if (waiter->gone)
        return WAKE_GONE;
    if (waiter->news)
        return WAKE_NEWS;
    if (waiter->lobby->closing)
        return WAKE_CLOSING;
    return clock_seconds() >= waiter->deadline ? WAKE_DEADLINE : WAKE_NOT_YET;
}

static void resume_if_due(struct waiter *waiter)
{
    if (waiter->parked && reason_to_wake(waiter) != WAKE_NOT_YET) {
        waiter->parked = false;
        MHD_resume_connection(waiter->connection);
    }
}

static void give_news(struct waiter *waiter)
{
    waiter->news = true;
    resume_if_due(waiter);
}

/* libmicrohttpd 0.9.75 also misses a hang-up that arrives together with part of a body, and would
 * hold that part until the connection times out. Shutting the spent half makes it look again. */
static void note_hang_up(struct waiter *waiter)
{
    if (waiter->parked)
        waiter->gone = true;
    else
        shutdown(waiter->socket, SHUT_RD);
}

/* Looks at a batch of waiters with one system call, and returns the first after them. */
static struct waiter *sweep_batch(struct waiter *first)
{
    struct pollfd sockets[BATCH];
    size_t count = 0;
    for (struct waiter *next = first; next && count < BATCH; next = TAILQ_NEXT(next, link))
        sockets[count++] = (struct pollfd){.fd = next->socket, .events = POLLRDHUP};
    poll(sockets, count, 0);
    struct waiter *waiter = first;
    for (size_t i = 0; waiter && i < count; i++, waiter = TAILQ_NEXT(waiter, link)) {
        if (sockets[i].revents)
            note_hang_up(waiter);
        resume_if_due(waiter);
    }
    return waiter;
}

static void sweep(void *context)
{
    struct lobby *lobby = context;
    pthread_mutex_lock(&lobby->lock);
    for (struct waiter *waiter = TAILQ_FIRST(&lobby->waiters); waiter;)
        waiter = sweep_batch(waiter);
    pthread_mutex_unlock(&lobby->lock);
}

bool lobby_start(struct lobby *lobby)
{
    *lobby = (struct lobby){0};
    pthread_mutex_init(&lobby->lock, NULL);
    TAILQ_INIT(&lobby->waiters);
    return ticker_start(&lobby->ticker, "riata-lobby", sweep, lobby);
}

void lobby_stop(struct lobby *lobby)
{
    ticker_stop(&lobby->ticker);
    pthread_mutex_destroy(&lobby->lock);
}

static bool is_empty(struct lobby *lobby)
{
    pthread_mutex_lock(&lobby->lock);
    bool empty = TAILQ_EMPTY(&lobby->waiters);
    pthread_mutex_unlock(&lobby->lock);
    return empty;
}

void lobby_close(struct lobby *lobby, double seconds)
{
    pthread_mutex_lock(&lobby->lock);
    lobby->closing = true;
    pthread_mutex_unlock(&lobby->lock);
    sweep(lobby);
    double deadline = clock_seconds() + seconds;
    while (!is_empty(lobby) && clock_seconds() < deadline)
        clock_sleep(0.005);
}

void lobby_enter(struct lobby *lobby, struct waiter *waiter, struct MHD_Connection *connection)
{
    *waiter = (struct waiter){
        .deadline = INFINITY,
        .lobby = lobby,
        .connection = connection,
        .socket =
            MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd,
    };
    pthread_mutex_lock(&lobby->lock);
    TAILQ_INSERT_TAIL(&lobby->waiters, waiter, link);
    pthread_mutex_unlock(&lobby->lock);
}

void lobby_leave(struct waiter *waiter)
{
    pthread_mutex_lock(&waiter->lobby->lock);
    TAILQ_REMOVE(&waiter->lobby->waiters, waiter, link);
    pthread_mutex_unlock(&waiter->lobby->lock);
}

void lobby_watch(struct waiter *waiter, const char *job)
{
    pthread_mutex_lock(&waiter->lobby->lock);
    waiter->job = job;
    pthread_mutex_unlock(&waiter->lobby->lock);
}

enum wake lobby_wait(struct waiter *waiter)
{
    pthread_mutex_lock(&waiter->lobby->lock);
    enum wake wake = reason_to_wake(waiter);
    waiter->news = false;
    if (wake == WAKE_NOT_YET) {
        MHD_suspend_connection(waiter->connection);
        waiter->parked = true;
    }
    pthread_mutex_unlock(&waiter->lobby->lock);
    return wake;
}

void lobby_park(struct waiter *waiter)
{
    pthread_mutex_lock(&waiter->lobby->lock);
    waiter->parked = true;
    resume_if_due(waiter);
    pthread_mutex_unlock(&waiter->lobby->lock); /* until here it cannot leave */
}

void lobby_notify(void *waiter)
{
    struct lobby *lobby = ((struct waiter *)waiter)->lobby;
    pthread_mutex_lock(&lobby->lock);
    give_news(waiter);
    pthread_mutex_unlock(&lobby->lock);
}

void lobby_announce(void *lobby, const char *job)
{
    struct lobby *self = lobby;
    struct waiter *waiter;
    pthread_mutex_lock(&self->lock);
    TAILQ_FOREACH(waiter, &self->waiters, link)
    if (waiter->job && (!job || strcmp(waiter->job, job) == 0))
        give_news(waiter);
    pthread_mutex_unlock(&self->lock);
}
