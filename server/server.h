/* The daemon.
 *
 *     http/    routes, replies and streams, on one polling thread and crews for errands
 *     jobs/    the queue, its workers, and the way from their events to a reader
 *     store/   what outlives the daemon
 *     base/    threads, clocks and limits
 *
 * Includes point down this list. */
#ifndef SERVER_SERVER_H
#define SERVER_SERVER_H

#include <stddef.h>
#include <stdint.h>

#include "api/refusal.h"

/* The flags of `riata serve`. */
struct server_settings {
    const char *host;
    int64_t port;
    int64_t workers;
    const char *store;
    int64_t queue_limit;
    size_t max_body;
    size_t max_job_memory;
};

/* The defaults for this machine. There is none for `store`. */
struct server_settings server_defaults(void);

/* Serves on threads of its own. NULL if it cannot; the status is 400 if a setting is at fault. */
struct server *server_start(const struct server_settings *settings, struct refusal *refusal);

const char *server_url(const struct server *server);

/* Puts running jobs back in the store, ends the streams, and frees everything. */
void server_stop(struct server *server);

#endif
