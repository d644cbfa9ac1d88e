#include "server/http/submit.h"

#include <stdio.h>

#include "server/http/body.h"
#include "server/http/reply.h"
#include "server/http/stream.h"

static enum progress admit(struct request *request, enum lane light, request_errand *errand)
{
    struct refusal refusal;
    request->task = queue_admit(request->service->queue, &refusal);
    if (!request->task)
        return reply_refusal(request, &refusal);
    return request_send_errand(request, body_is_light(request) ? light : LANE_BULK, errand);
}

static void release_task(struct request *request)
{
    queue_release(request->task);
    request->task = NULL;
}

/* The log of a job that is not narrated has news only at its end. */
static enum progress reply_from_log(struct request *request, enum wake wake)
{
    (void)wake;
    struct text lines = {0};
    event_log_take(queue_log(request->task), &lines);
    return reply_outcome(request, &lines);
}

static enum progress await_outcome(struct request *request)
{
    return request_wait(request, reply_from_log);
}

static void parse_and_queue(struct request *request)
{
    struct refusal refusal;
    bool streams = request->format != FORMAT_JSON;
    event_log_listen(queue_log(request->task), lobby_notify, &request->waiter);
    if (!body_unpack(request, &refusal) ||
        !queue_solve(request->task, &request->body, streams, &refusal)) {
        release_task(request);
        reply_refusal(request, &refusal);
        return;
    }
    request_charge(request, 0);
    if (streams)
        stream_reply(request);
}

enum progress submit_solve(struct request *request)
{
    request->step = await_outcome;
    return admit(request, LANE_PARSE, parse_and_queue);
}

static void parse_and_store(struct request *request)
{
    struct refusal refusal;
    struct job_record record;
    if (body_unpack(request, &refusal) &&
        queue_store(request->task, &request->body, &record, &refusal)) {
        char location[sizeof "/v1/jobs/" + JOB_ID_SIZE];
        snprintf(location, sizeof location, "/v1/jobs/%s", record.id);
        reply_job(request, MHD_HTTP_ACCEPTED, &record);
        reply_add_header(request, MHD_HTTP_HEADER_LOCATION, location);
    } else {
        reply_refusal(request, &refusal);
    }
    release_task(request);
}

enum progress submit_job(struct request *request)
{
    return admit(request, LANE_STORE, parse_and_store);
}
