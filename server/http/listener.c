#include "server/http/listener.h"

#include <netdb.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#include "server/http/loopback.h"
#include "server/http/reply.h"
#include "server/http/routes.h"

enum {
    IDLE_SECONDS = 120,
    MOST_CONNECTIONS = 16384,
    SPARE_DESCRIPTORS = 32,
    /* A client that is cut off while it sends never sees why, so this much of a refused body is
     * read and thrown away before the refusal. */
    DISCARDED_BYTES = 256 << 20,
};

static bool refuse_size(struct refusal *refusal, size_t max_body)
{
    return refuse(refusal, 413, "",
                  "the body has more than %zu bytes; send a smaller job, or start the daemon with "
                  "a higher --max-body",
                  max_body);
}

/* 0 if it is not declared. */
static size_t declared_length(const struct request *request)
{
    const char *length = request_header(request, MHD_HTTP_HEADER_CONTENT_LENGTH);
    return length ? strtoull(length, NULL, 10) : 0;
}

static bool make_room(struct request *request, size_t length, struct refusal *refusal)
{
    if (length > request->service->max_body - request->body.length)
        return refuse_size(refusal, request->service->max_body);
    return text_reserve(&request->body, length) || refuse_for_memory(refusal);
}

static bool keep_part(struct request *request, const char *bytes, size_t length,
                      struct refusal *refusal)
{
    if (!make_room(request, length, refusal))
        return false;
    if (!budget_take(&request->service->memory, length))
        return refuse_for_budget(refusal);
    request->charged += length;
    text_append(&request->body, bytes, length);
    return true;
}

static enum MHD_Result send_reply(struct request *request)
{
    unsigned status = request->status;
    request->status = 0;
    return request->response
               ? MHD_queue_response(request->waiter.connection, status, request->response)
               : MHD_NO;
}

/* A reply can be sent now, at the cost of the connection, or after the whole body. */
static enum MHD_Result on_headers(struct request *request, const char *method, const char *path)
{
    routes_dispatch(request, method, path);
    size_t length = declared_length(request);
    struct refusal refusal;
    if (!request->status && request->takes_body && !make_room(request, length, &refusal))
        reply_refusal(request, &refusal);
    if (request->status &&
        (length > DISCARDED_BYTES || request_header(request, MHD_HTTP_HEADER_EXPECT)))
        return send_reply(request);
    return MHD_YES;
}

static enum MHD_Result on_body(struct request *request, const char *bytes, size_t length)
{
    struct refusal refusal;
    if (request->status || !request->takes_body) {
        request->discarded += length;
    } else if (!keep_part(request, bytes, length, &refusal)) {
        reply_refusal(request, &refusal);
    }
    return request->discarded <= DISCARDED_BYTES ? MHD_YES : MHD_NO;
}

static enum MHD_Result on_turn(struct request *request)
{
    enum progress progress = request->status ? REPLIED : request->step(request);
    if (progress == REPLIED)
        return send_reply(request);
    return progress == SUSPENDED ? MHD_YES : MHD_NO;
}

static enum MHD_Result on_request(void *service, struct MHD_Connection *connection,
                                  const char *path, const char *method, const char *version,
                                  const char *bytes, size_t *length, void **request)
{
    (void)version;
    if (!*request) {
        *request = request_create(service, connection);
        return *request ? on_headers(*request, method, path) : MHD_NO;
    }
    size_t received = *length;
    *length = 0;
    return received ? on_body(*request, bytes, received) : on_turn(*request);
}

static void on_completed(void *service, struct MHD_Connection *connection, void **request,
                         enum MHD_RequestTerminationCode reason)
{
    (void)service;
    (void)connection;
    (void)reason;
    if (*request)
        request_free(*request);
    *request = NULL;
}

static bool write_url(int socket, char url[LISTENER_URL_SIZE])
{
    union address address;
    socklen_t size = sizeof address;
    char host[INET6_ADDRSTRLEN], port[sizeof "65535"];
    if (getsockname(socket, &address.any, &size) ||
        getnameinfo(&address.any, size, host, sizeof host, port, sizeof port,
                    NI_NUMERICHOST | NI_NUMERICSERV))
        return false;
    snprintf(url, LISTENER_URL_SIZE, strchr(host, ':') ? "http://[%s]:%s" : "http://%s:%s", host,
             port);
    return true;
}

int listener_bind(const char *host, uint16_t port, char url[LISTENER_URL_SIZE],
                  struct refusal *refusal)
{
    union address address;
    if (!loopback_address(host, port, &address)) {
        refuse(refusal, 400, "",
               "--host %s is outside loopback, and tokens to keep strangers out are not in this "
               "version; use 127.0.0.1, ::1 or localhost, and a tunnel to reach it from elsewhere",
               host);
        return -1;
    }
    int listening = socket(address.any.sa_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (listening >= 0 &&
        setsockopt(listening, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) == 0 &&
        bind(listening, &address.any, sizeof address) == 0 && listen(listening, SOMAXCONN) == 0 &&
        write_url(listening, url))
        return listening;
    refuse(refusal, 500, "",
           "cannot listen on port %d of %s (%m); choose another with --port, where 0 picks a free "
           "one",
           port, host);
    if (listening >= 0)
        close(listening);
    return -1;
}

/* Takes all the descriptors that the process may have. */
static unsigned connection_limit(void)
{
    struct rlimit files = {0};
    getrlimit(RLIMIT_NOFILE, &files);
    if (setrlimit(RLIMIT_NOFILE, &(struct rlimit){files.rlim_max, files.rlim_max}) == 0)
        files.rlim_cur = files.rlim_max;
    if (files.rlim_cur > MOST_CONNECTIONS + SPARE_DESCRIPTORS)
        return MOST_CONNECTIONS;
    return files.rlim_cur > SPARE_DESCRIPTORS ? (unsigned)files.rlim_cur - SPARE_DESCRIPTORS : 1;
}

struct MHD_Daemon *listener_start(int socket, struct service *service, struct refusal *refusal)
{
    struct MHD_OptionItem options[] = {
        {MHD_OPTION_LISTEN_SOCKET, socket, NULL},
        {MHD_OPTION_CONNECTION_LIMIT, connection_limit(), NULL},
        {MHD_OPTION_CONNECTION_TIMEOUT, IDLE_SECONDS, NULL},
        {MHD_OPTION_END, 0, NULL},
    };
    struct MHD_Daemon *daemon = MHD_start_daemon(
        MHD_USE_AUTO_INTERNAL_THREAD | MHD_ALLOW_SUSPEND_RESUME, 0, NULL, NULL, on_request, service,
        MHD_OPTION_ARRAY, options, MHD_OPTION_NOTIFY_COMPLETED, on_completed, NULL, MHD_OPTION_END);
    if (!daemon)
        refuse(refusal, 500, "",
               "the HTTP server did not start (%m); check the limits on files and threads");
    return daemon;
}
