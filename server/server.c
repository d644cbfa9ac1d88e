#include "server/server.h"

#include <stdlib.h>
#include <unistd.h>

#include "server/base/machine.h"
#include "server/http/listener.h"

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
    struct machine machine = machine_measure();
    return (struct server_settings){
        .host = "127.0.0.1",
        .port = 8080,
        .workers = machine.cpus,
        .queue_limit = 1000,
        .max_body = 1 << 30,
        .max_job_memory = machine.memory >> 21 << 20, /* half, in whole mebibytes */
    };
}

/* A quarter of the memory, but enough for the largest body to arrive on an idle daemon. */
static size_t memory_for_waiting(size_t max_body)
{
    size_t share = machine_measure().memory / 4;
    return share > max_body ? share : max_body;
}

static bool start_threads(struct service *service, struct refusal *refusal)
{
    bool started = lobby_start(&service->lobby);
    for (size_t i = 0; started && i < LANE_COUNT; i++) {
        service->lanes[i] = crew_start(lanes[i].name, lanes[i].threads);
        started = service->lanes[i];
    }
    return started || refuse(refusal, 500, "", "the system gave too few threads; raise its limit");
}

/* The socket comes before the store, so that a daemon that cannot listen touches no job. */
static bool start(struct server *server, const struct server_settings *settings,
                  struct refusal *refusal)
{
    struct service *service = &server->service;
    if (!start_threads(service, refusal))
        return false;
    server->socket = listener_bind(settings->host, (uint16_t)settings->port, server->url, refusal);
    if (server->socket < 0)
        return false;
    service->store = store_open(settings->store, refusal);
    if (!service->store)
        return false;
    const struct queue_settings queue = {
        .workers = (size_t)settings->workers,
        .cpus = machine_measure().cpus,
        .limit = (size_t)settings->queue_limit,
        .max_job_memory = settings->max_job_memory,
        .memory = &service->memory,
        .store = service->store,
        .announcer = {lobby_announce, &service->lobby},
    };
    service->queue = queue_start(&queue, refusal);
    if (!service->queue)
        return false;
    server->daemon = listener_start(server->socket, service, refusal);
    return server->daemon;
}

struct server *server_start(const struct server_settings *settings, struct refusal *refusal)
{
    struct server *server = calloc(1, sizeof *server);
    if (!server) {
        refuse_for_memory(refusal);
        return NULL;
    }
    server->socket = -1;
    server->service.max_body = settings->max_body;
    server->service.memory.limit = memory_for_waiting(settings->max_body);
    if (start(server, settings, refusal))
        return server;
    server_stop(server);
    return NULL;
}

const char *server_url(const struct server *server)
{
    return server->url;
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
    if (service->store)
        service->store->close(service->store);
    lobby_stop(&service->lobby);
    free(server);
}
