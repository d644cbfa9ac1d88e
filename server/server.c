#include "server/server.h"

#include <stdlib.h>
#include <unistd.h>

#include "server/base/log.h"
#include "server/base/machine.h"
#include "server/http/journal.h"
#include "server/http/listener.h"
#include "server/http/tls.h"

enum { USUAL_MAX_BODY = 1 << 30, DAY_SECONDS = 24 * 60 * 60 };

static const double FAREWELL_SECONDS = 2; /* for clients to take their last bytes */

static const struct {
    const char *name;
    size_t threads;
} lanes[LANE_COUNT] = {
    [LANE_PARSE] = {"riata-parse", 2},
    [LANE_STORE] = {"riata-store", 8},
    [LANE_BULK] = {"riata-bulk", 8},
    [LANE_PAGES] = {"riata-pages", 2},
};

struct server {
    struct service service;
    int socket; /* until the daemon has it */
    struct MHD_Daemon *daemon;
    char url[LISTENER_URL_SIZE];
};

struct server_settings server_defaults(void)
{
    return (struct server_settings){
        .host = "127.0.0.1",
        .port = 8080,
        .workers = machine_measure().cpus,
        .lease = STORE_LEASE_SECONDS,
        .max_run_time = DAY_SECONDS,
        .queue_limit = 1000,
        .max_connections = 16384,
        .min_upload_rate = 1 << 10,
        .idle_timeout = 120,
    };
}

static size_t larger(size_t a, size_t b)
{
    return a > b ? a : b;
}

static size_t body_limit(const struct server_settings *settings, size_t share)
{
    if (settings->max_body)
        return settings->max_body;
    return share < USUAL_MAX_BODY ? share : USUAL_MAX_BODY;
}

/* The quarter of the machine that is left over is for the program, the store's cache and the
 * connections' buffers. The largest body and the largest job fit in the rest together, or a
 * large job would shut out every request while it ran. */
static bool share_memory(struct service *service, const struct server_settings *settings,
                         struct refusal *refusal)
{
    size_t largest = larger(settings->max_body, settings->max_job_memory);
    size_t together = settings->max_job_memory + body_limit(settings, settings->max_job_memory / 2);
    size_t total = settings->max_memory ? settings->max_memory
                                        : larger(machine_measure().memory / 4 * 3, together);
    service->memory.limit = total;
    service->unread.limit = total / 4;
    service->max_body = body_limit(settings, total / 3);
    service->max_job_memory = settings->max_job_memory ? settings->max_job_memory : total / 3 * 2;
    return largest <= total ||
           refuse(refusal, 400, "",
                  "%s is above --max-memory, which bounds all bodies and jobs together; lower the "
                  "one or raise the other",
                  settings->max_body > total ? "--max-body" : "--max-job-memory");
}

static bool check_openness(const struct sites *sites, const struct server_settings *settings,
                           struct refusal *refusal)
{
    if (settings->token_file && settings->no_auth)
        return refuse(refusal, 400, "",
                      "--token-file and --no-auth contradict each other; give one");
    if (settings->token_file || settings->no_auth)
        return true;
    if (sites->exposed)
        return refuse(refusal, 400, "",
                      "--host %s is outside loopback, where strangers could call the daemon; give "
                      "it a --token-file, or --no-auth if something else keeps them out",
                      settings->host);
    return !sites_allow_any(sites) ||
           refuse(refusal, 400, "",
                  "a * in --allow-hosts or --allow-origins lets every web page call the daemon; "
                  "give it a --token-file, or --no-auth if you mean that");
}

static bool decide_who_may_call(struct service *service, const struct server_settings *settings,
                                union address *address, struct refusal *refusal)
{
    if (!address_read(settings->host, (uint16_t)settings->port, address))
        return refuse(refusal, 400, "",
                      "--host is \"%s\"; give an IP address: 127.0.0.1 or ::1 for loopback, and "
                      "0.0.0.0 or :: for every interface",
                      settings->host);
    service->sites = (struct sites){
        .hosts = settings->allow_hosts,
        .origins = settings->allow_origins,
        .exposed = !address_is_loopback(address),
        .tls = settings->tls_cert || settings->tls_key,
    };
    if (!sites_check_lists(&service->sites, refusal) ||
        !check_openness(&service->sites, settings, refusal))
        return false;
    if (service->sites.tls && !tls_open(settings->tls_cert, settings->tls_key, refusal))
        return false;
    if (settings->token_file)
        service->tokens = tokens_open(settings->token_file, refusal);
    return service->tokens || !settings->token_file;
}

static bool refuse_for_threads(struct refusal *refusal)
{
    return refuse(refusal, 500, "", "the system gave too few threads; raise its limit");
}

static bool start_threads(struct service *service, const struct server_settings *settings,
                          struct refusal *refusal)
{
    service->door.places.limit = (size_t)settings->max_connections;
    service->door.idle_seconds = settings->idle_timeout;
    service->door.least_rate = settings->min_upload_rate;
    bool has_door = door_start(&service->door); /* it and the lobby are stopped either way */
    bool started = lobby_start(&service->lobby) && has_door && log_start();
    for (size_t i = 0; started && i < LANE_COUNT; i++) {
        service->lanes[i] = crew_start(lanes[i].name, lanes[i].threads);
        started = service->lanes[i];
    }
    return started || refuse_for_threads(refusal);
}

static bool start_jobs(struct service *service, const struct server_settings *settings,
                       struct refusal *refusal)
{
    const struct store_settings store = {
        .location = settings->store, .lease = settings->lease, .retention = settings->retention};
    service->store = store_open(&store, refusal);
    if (!service->store)
        return false;
    service->datasets = datasets_create(service->store, &service->memory, service->max_job_memory);
    if (!service->datasets)
        return refuse_for_memory(refusal);
    const struct queue_settings queue = {
        .workers = (size_t)settings->workers,
        .cpus = machine_measure().cpus,
        .limit = (size_t)settings->queue_limit,
        .max_job_memory = service->max_job_memory,
        .max_run_time = settings->max_run_time,
        .memory = &service->memory,
        .store = service->store,
        .datasets = service->datasets,
        .announcer = {lobby_announce, &service->lobby},
        .reporter = {journal_job, service},
    };
    service->queue = queue_start(&queue, refusal);
    return service->queue &&
           (pulse_start(&service->pulse, service->store) || refuse_for_threads(refusal));
}

/* The socket comes before the store, so that a daemon that cannot listen touches no job. */
static bool start(struct server *server, const struct server_settings *settings,
                  struct refusal *refusal)
{
    struct service *service = &server->service;
    union address address;
    if (!start_threads(service, settings, refusal) || !share_memory(service, settings, refusal) ||
        !decide_who_may_call(service, settings, &address, refusal))
        return false;
    server->socket = listener_bind(&address, service->sites.tls, server->url, refusal);
    if (server->socket < 0 || !start_jobs(service, settings, refusal))
        return false;
    server->daemon = listener_start(server->socket, service, refusal);
    return server->daemon;
}

static void log_settings(const struct server *server)
{
    const struct service *service = &server->service;
    struct text line = {0};
    log_begin(&line, "notice", "start");
    log_add_string(&line, "version", riata_version());
    log_add_string(&line, "url", server->url);
    log_add_string(&line, "store", store_name(service->store));
    log_add_string(&line, "auth", service->tokens ? "tokens" : "none");
    add_integer(&line, "workers", service->workers);
    add_integer(&line, "max_memory", (int64_t)service->memory.limit);
    add_integer(&line, "max_job_memory", (int64_t)service->max_job_memory);
    add_integer(&line, "max_body", (int64_t)service->max_body);
    log_end(&line);
}

struct server *server_start(const struct server_settings *settings, struct refusal *refusal)
{
    struct server *server = calloc(1, sizeof *server);
    if (!server) {
        refuse_for_memory(refusal);
        return NULL;
    }
    server->socket = -1;
    server->service.workers = settings->workers;
    server->service.quiet = settings->quiet;
    if (!start(server, settings, refusal)) {
        server_stop(server);
        return NULL;
    }
    log_settings(server);
    return server;
}

const char *server_url(const struct server *server)
{
    return server->url;
}

void server_refresh(struct server *server, bool forced)
{
    tokens_refresh(server->service.tokens, forced);
    tls_refresh(forced);
}

void server_drain(struct server *server)
{
    server->service.draining = true;
}

void server_stop(struct server *server)
{
    struct service *service = &server->service;
    queue_stop(service->queue); /* first, so that the streams can send the jobs' last events */
    lobby_close(&service->lobby, FAREWELL_SECONDS);
    for (size_t i = 0; i < LANE_COUNT; i++)
        crew_stop(service->lanes[i]);
    if (server->daemon)
        MHD_stop_daemon(server->daemon);
    else if (server->socket >= 0)
        close(server->socket);

    for (size_t i = 0; i < LANE_COUNT; i++)
        crew_free(service->lanes[i]);
    queue_free(service->queue);
    datasets_free(service->datasets);
    pulse_stop(&service->pulse);
    store_close(service->store);
    lobby_stop(&service->lobby);
    door_stop(&service->door);
    tokens_close(service->tokens);
    tls_close();
    free(server);
    log_stop();
}
