#include "server/http/request.h"

#include <stdlib.h>

#include "server/base/clock.h"

enum { LARGE_REPLY_BYTES = 64 << 10 };

struct request *request_create(struct service *service, struct MHD_Connection *connection,
                               const char *method, const char *path)
{
    struct client *client =
        MHD_get_connection_info(connection, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context;
    struct request *request = client ? calloc(1, sizeof *request) : NULL;
    if (!request)
        return NULL;
    request->service = service;
    request->client = client;
    request->method = method;
    request->path = path;
    request->began = clock_seconds();
    lobby_enter(&service->lobby, &request->waiter, connection);
    return request;
}

void request_free(struct request *request)
{
    queue_release(request->task); /* first: its log notifies the waiter */
    lobby_leave(&request->waiter);
    request_charge(request, 0);
    text_free(&request->stream.ready);
    if (request->response)
        MHD_destroy_response(request->response);
    free(request->file);
    free(request->cause);
    free(request);
}

const char *request_header(const struct request *request, const char *name)
{
    return MHD_lookup_connection_value(request->waiter.connection, MHD_HEADER_KIND, name);
}

void request_charge(struct request *request, size_t bytes)
{
    text_free(&request->body);
    budget_give(&request->service->memory, request->charged);
    budget_overdraw(&request->service->memory, bytes);
    request->charged = bytes;
    budget_give(&request->service->unread, request->unread);
    request->unread = 0;
}

void request_charge_reply(struct request *request, size_t bytes)
{
    request_charge(request, bytes);
    request->unread = bytes > LARGE_REPLY_BYTES ? bytes : 0;
    budget_overdraw(&request->service->unread, request->unread);
}

/* One always fits, or a reply above the limit could never be had. */
bool request_check_room(const struct request *request, size_t bytes, struct refusal *refusal)
{
    const struct budget *unread = &request->service->unread;
    size_t used = unread->used;
    return bytes <= LARGE_REPLY_BYTES || !used || used + bytes <= unread->limit ||
           refuse(
               refusal, 429, "",
               "replies that clients have not yet taken fill their share of the daemon's memory; "
               "try again later, or start it with a higher --max-memory");
}

static void run_errand(void *context)
{
    struct request *request = context;
    request->errand(request);
    if (request->status)
        MHD_resume_connection(request->waiter.connection);
    else
        lobby_park(&request->waiter);
}

enum progress request_send_errand(struct request *request, enum lane lane, request_errand *errand)
{
    request->errand = errand;
    request->lane = lane;
    request->work.run = run_errand;
    request->work.context = request;
    MHD_suspend_connection(request->waiter.connection);
    if (crew_push(request->service->lanes[lane], &request->work))
        return SUSPENDED;
    MHD_resume_connection(request->waiter.connection); /* the daemon's last moments */
    return DROPPED;
}

enum progress request_wait(struct request *request,
                           enum progress (*then)(struct request *request, enum wake wake))
{
    enum wake wake = lobby_wait(&request->waiter);
    if (wake == WAKE_NOT_YET)
        return SUSPENDED;
    return wake == WAKE_GONE ? DROPPED : then(request, wake);
}
