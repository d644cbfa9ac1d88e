#include "server/http/request.h"

#include <stdlib.h>

struct request *request_create(struct service *service, struct MHD_Connection *connection)
{
    struct request *request = calloc(1, sizeof *request);
    if (!request)
        return NULL;
    request->service = service;
    lobby_enter(&service->lobby, &request->waiter, connection);
    return request;
}

void request_free(struct request *request)
{
    queue_release(request->task); /* first: its log notifies the waiter */
    lobby_leave(&request->waiter);
    request_charge_reply(request, 0);
    text_free(&request->stream.ready);
    if (request->response)
        MHD_destroy_response(request->response);
    free(request);
}

const char *request_header(const struct request *request, const char *name)
{
    return MHD_lookup_connection_value(request->waiter.connection, MHD_HEADER_KIND, name);
}

void request_charge_reply(struct request *request, size_t bytes)
{
    text_free(&request->body);
    budget_give(&request->service->memory, request->charged);
    budget_overdraw(&request->service->memory, bytes);
    request->charged = bytes;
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
