/* Where requests wait without a thread. A waiting request's connection is suspended, and
 * libmicrohttpd then neither times it out nor sees its client leave, so the lobby does both.
 *
 * Every call takes lobby->lock, and none takes another of our locks while it holds that one. */
#ifndef SERVER_HTTP_LOBBY_H
#define SERVER_HTTP_LOBBY_H

#include <microhttpd.h>
#include <pthread.h>
#include <sys/queue.h>

#include "server/base/ticker.h"
#include "server/store/store.h"

/* One request. Whoever is serving the request sets `deadline`; the rest is the lobby's. */
struct waiter {
    double deadline; /* clock_seconds */
    struct lobby *lobby;
    struct MHD_Connection *connection;
    int socket;
    const char *job; /* the id whose announcements are news; NULL for none */
    bool parked, news, gone;
    TAILQ_ENTRY(waiter) link;
};

struct lobby {
    pthread_mutex_t lock; /* guards the rest, and the waiters */
    TAILQ_HEAD(, waiter) waiters;
    bool closing;
    struct ticker ticker;
};

enum wake {
    WAKE_NOT_YET, /* the connection is suspended; ask again when it is resumed */
    WAKE_GONE,    /* the client has left */
    WAKE_NEWS,
    WAKE_CLOSING,
    WAKE_DEADLINE,
};

/* False if no thread could be made. Call lobby_stop either way, after the last lobby_leave. */
bool lobby_start(struct lobby *lobby);
void lobby_stop(struct lobby *lobby);

/* Wakes everyone, lets nobody wait again, and gives them some seconds to leave. */
void lobby_close(struct lobby *lobby, double seconds);

/* For the polling thread. */
void lobby_enter(struct lobby *lobby, struct waiter *waiter, struct MHD_Connection *connection);
void lobby_leave(struct waiter *waiter);
void lobby_watch(struct waiter *waiter, const char *job); /* borrows the id */
enum wake lobby_wait(struct waiter *waiter);

/* For the thread that had the connection suspended to work for it: resumes it when lobby_wait has
 * something to say, which may be now. */
void lobby_park(struct waiter *waiter);

/* For any thread. News that comes before the wait is kept for it. */
void lobby_notify(void *waiter);
void lobby_announce(void *lobby, const char *job); /* NULL is every job */

#endif
