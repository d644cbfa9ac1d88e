#include "server/http/request.h"

#include <stdlib.h>

#include "server/base/clock.h"

enum { LEAST_LOAN_BYTES = 1 << 20, LOAN_GROWTH = 4, LARGE_REPLY_BYTES = 64 << 10 };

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

static size_t least(size_t a, size_t b)
{
    return a < b ? a : b;
}

bool request_try_within(struct request *request, size_t guess, size_t most,
                        request_attempt *attempt, void *context, struct refusal *refusal)
{
    struct budget *memory = &request->service->memory;
    size_t if_alone = memory->limit - least(request->charged, memory->limit);
    for (size_t wanted = least(guess + LEAST_LOAN_BYTES, most);;) {
        size_t limit = datasets_take_memory(request->service->datasets, wanted)
                           ? wanted
                           : budget_take_up_to(memory, wanted);
        bool done = attempt(request, limit, context, refusal);
        budget_give(memory, limit);
        if (done || refusal->status != MHD_HTTP_CONTENT_TOO_LARGE || limit == most)
            return done;
        if (limit >= if_alone)
            return refuse(refusal, 413, "",
                          "the request needs more than %zu bytes of memory; send less, or start "
                          "the daemon with a higher --max-memory",
                          memory->limit);
        if (limit < wanted)
            return refuse_for_budget(refusal);
        wanted = wanted < most / LOAN_GROWTH ? wanted * LOAN_GROWTH : most;
    }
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
