#include "server/http/listener.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "server/http/body.h"
#include "server/http/cors.h"
#include "server/http/journal.h"
#include "server/http/reply.h"
#include "server/http/routes.h"
#include "server/http/tls.h"

/* A client that is cut off while it sends never sees why, so this much of a refused body is read
 * and thrown away before the refusal. */
enum { DISCARDED_BYTES = 256 << 20 };

static const double LONGEST_TIMEOUT_SECONDS = 4e6; /* libmicrohttpd counts them in milliseconds */
static const char TLS_PRIORITIES[] = "NORMAL:-VERS-ALL:+VERS-TLS1.3:+VERS-TLS1.2";

/* While the daemon drains, closing each connection sends its client's next request elsewhere. */
static enum MHD_Result send_reply(struct request *request)
{
    cors_add_headers(request);
    if (request->client->surplus || request->service->draining)
        reply_add_header(request, MHD_HTTP_HEADER_CONNECTION, "close");
    if (!request->response) {
        request->status = MHD_HTTP_SERVICE_UNAVAILABLE;
        return MHD_NO;
    }
    request->sent_status = request->status;
    request->status = 0;
    return MHD_queue_response(request->waiter.connection, request->sent_status, request->response);
}

/* A reply can be sent now, at the cost of the connection, or after the whole body. */
static enum MHD_Result on_headers(struct request *request)
{
    routes_dispatch(request);
    client_start_clock(request->client);
    if (request->status && (body_declared_length(request) > DISCARDED_BYTES ||
                            request_header(request, MHD_HTTP_HEADER_EXPECT)))
        return send_reply(request);
    return MHD_YES;
}

static enum MHD_Result on_body(struct request *request, const char *bytes, size_t length)
{
    struct refusal refusal;
    request->received += length;
    client_count_bytes(request->client, length);
    if (request->status || !request->takes_body)
        request->discarded += length;
    else if (!body_keep(request, bytes, length, &refusal))
        reply_refusal(request, &refusal);
    return request->discarded <= DISCARDED_BYTES ? MHD_YES : MHD_NO;
}

static enum MHD_Result on_turn(struct request *request)
{
    client_stop_clock(request->client);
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
        *request = request_create(service, connection, method, path);
        return *request ? on_headers(*request) : MHD_NO;
    }
    size_t received = *length;
    *length = 0;
    return received ? on_body(*request, bytes, received) : on_turn(*request);
}

static void on_completed(void *service, struct MHD_Connection *connection, void **context,
                         enum MHD_RequestTerminationCode reason)
{
    (void)service;
    (void)connection;
    struct request *request = *context;
    if (!request)
        return;
    journal_request(request, reason);
    client_start_clock(request->client);
    request_free(request);
    *context = NULL;
}

int listener_bind(const union address *address, bool tls, char url[LISTENER_URL_SIZE],
                  struct refusal *refusal)
{
    char host[INET6_ADDRSTRLEN];
    address_write(address, host);
    union address bound;
    int listening = socket(address->any.sa_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (listening >= 0 &&
        setsockopt(listening, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) == 0 &&
        bind(listening, &address->any, sizeof *address) == 0 && listen(listening, SOMAXCONN) == 0 &&
        getsockname(listening, &bound.any, &(socklen_t){sizeof bound}) == 0) {
        snprintf(url, LISTENER_URL_SIZE, strchr(host, ':') ? "%s://[%s]:%d" : "%s://%s:%d",
                 tls ? "https" : "http", host, address_port(&bound));
        return listening;
    }
    refuse(refusal, 500, "",
           "cannot listen on port %d of %s (%m); choose another with --port, where 0 picks a free "
           "one",
           address_port(address), host);
    if (listening >= 0)
        close(listening);
    return -1;
}

/* The door times those who send. The timeout here is for those who do not take their reply. */
struct MHD_Daemon *listener_start(int socket, struct service *service, struct refusal *refusal)
{
    bool tls = service->sites.tls;
    double timeout = fmin(ceil(service->door.idle_seconds) + 1, LONGEST_TIMEOUT_SECONDS);
    struct MHD_OptionItem options[] = {
        {MHD_OPTION_LISTEN_SOCKET, socket, NULL},
        {MHD_OPTION_CONNECTION_LIMIT, door_fit(&service->door), NULL},
        {MHD_OPTION_CONNECTION_TIMEOUT, (intptr_t)timeout, NULL},
        {MHD_OPTION_NOTIFY_CONNECTION, (intptr_t)door_notify, &service->door},
        {MHD_OPTION_NOTIFY_COMPLETED, (intptr_t)on_completed, NULL},
        {tls ? MHD_OPTION_HTTPS_CERT_CALLBACK2 : MHD_OPTION_END, 0, tls_retrieve},
        {MHD_OPTION_HTTPS_PRIORITIES, 0, (void *)TLS_PRIORITIES},
        {MHD_OPTION_END, 0, NULL},
    };
    unsigned flags =
        MHD_USE_AUTO_INTERNAL_THREAD | MHD_ALLOW_SUSPEND_RESUME | (tls ? MHD_USE_TLS : 0);
    struct MHD_Daemon *daemon = MHD_start_daemon(flags, 0, NULL, NULL, on_request, service,
                                                 MHD_OPTION_ARRAY, options, MHD_OPTION_END);
    if (!daemon)
        refuse(refusal, 500, "",
               "the HTTP server did not start (%m); check the limits on files and threads");
    return daemon;
}
