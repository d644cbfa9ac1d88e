/* The daemon.
 *
 *     http/    callers, routes, replies and streams, on one polling thread and crews for errands
 *     jobs/    the queue, its workers, and the way from their events to a reader
 *     store/   what outlives the daemon
 *     base/    threads, clocks, limits and the log
 *
 * Includes point down this list. */
#ifndef SERVER_SERVER_H
#define SERVER_SERVER_H

#include <stddef.h>
#include <stdint.h>

#include "api/refusal.h"

/* The flags of `riata serve`. Times are in seconds. The server borrows the strings. */
struct server_settings {
    const char *host;
    int64_t port;
    int64_t workers;
    const char *store;
    double lease, retention, drain;
    bool quiet;

    int64_t queue_limit, max_connections;
    size_t max_memory, max_job_memory, max_body; /* 0 follows the others, or the machine */
    size_t min_upload_rate;
    double max_run_time, idle_timeout;

    const char *token_file, *tls_cert, *tls_key; /* each NULL for none */
    const char *allow_hosts, *allow_origins;     /* with commas; NULL for none */
    bool no_auth;
};

/* The defaults for this machine. There is none for `store`. */
struct server_settings server_defaults(void);

/* Serves on threads of its own. NULL if it cannot; the status is 400 if a setting is at fault. */
struct server *server_start(const struct server_settings *settings, struct refusal *refusal);

const char *server_url(const struct server *server);

/* Takes up the token file and the certificate if they have changed, or in any case if `forced`. */
void server_refresh(struct server *server, bool forced);

/* Fails /readyz from now on, and serves all else as before. */
void server_drain(struct server *server);

/* Puts running jobs back in the store, ends the streams, and frees everything. */
void server_stop(struct server *server);

#endif
