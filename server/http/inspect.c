/* Each errand here looks at the job, and replies if the job has ended or the time is up. Otherwise
 * the request waits for news of the job, and the errand is run again. */
#include "server/http/inspect.h"

#include <stdio.h>

#include "server/base/clock.h"
#include "server/http/reply.h"

static const double CANCEL_WAIT_SECONDS = 2; /* so that the reply can show the job as cancelled */

static enum progress look_again(struct request *request, enum wake wake)
{
    if (wake == WAKE_CLOSING) {
        struct refusal refusal;
        refuse_for_stop(&refusal);
        return reply_refusal(request, &refusal);
    }
    return request_send_errand(request, request->lane, request->errand);
}

static enum progress await_news(struct request *request)
{
    return request_wait(request, look_again);
}

static enum progress look(struct request *request, double seconds, request_errand *errand)
{
    request->step = await_news;
    request->waiter.deadline = clock_seconds() + seconds;
    lobby_watch(&request->waiter, request->id); /* before the look, or news could slip between */
    return request_send_errand(request, request->download ? LANE_BULK : LANE_STORE, errand);
}

/* True if it is time to reply with what `record` holds. Replies itself if there is no such job. A
 * store that is away may be back before the time is up. */
static bool find_when_due(struct request *request, struct job_record *record)
{
    struct refusal refusal;
    bool found = store_find(request->service->store, request->owner, request->id, record, &refusal);
    bool due = clock_seconds() >= request->waiter.deadline;
    if (!found && (due || refusal.status != MHD_HTTP_SERVICE_UNAVAILABLE))
        reply_refusal(request, &refusal);
    return found && (due || job_state_is_final(record->state));
}

static void look_at_state(struct request *request)
{
    struct job_record record;
    if (find_when_due(request, &record))
        reply_job(request, MHD_HTTP_OK, &record);
}

enum progress inspect_state(struct request *request)
{
    return look(request, request->wait, look_at_state);
}

static bool read_last_event(const struct request *request, const struct job_record *record,
                            struct text *line, struct refusal *refusal)
{
    if (!job_state_is_final(record->state))
        return refuse(refusal, 409, "",
                      "the job is %s and has no result yet; ask again with ?wait=SECONDS, or "
                      "follow its events",
                      job_state_name(record->state));
    return store_read_events(request->service->store, request->owner, record->id,
                             record->last_event - 1, line, &(struct job_record){0}, refusal);
}

static void reply_with_file(struct request *request, struct text *result)
{
    const struct export_format *format = request->download;
    struct text file = {0};
    struct refusal refusal;
    if (export_result(result, format, &file, &refusal)) {
        char disposition[2 * JOB_ID_SIZE + 32];
        snprintf(disposition, sizeof disposition, "attachment; filename=\"%s.%s\"", request->id,
                 format->name);
        reply_bytes(request, MHD_HTTP_OK, format->media_type, &file);
        reply_add_header(request, "Content-Disposition", disposition);
    } else {
        reply_refusal(request, &refusal);
    }
    text_free(&file);
}

static void look_at_result(struct request *request)
{
    struct job_record record;
    if (!find_when_due(request, &record))
        return;
    struct text line = {0};
    struct refusal refusal;
    if (!read_last_event(request, &record, &line, &refusal) ||
        !request_check_room(request, line.length, &refusal))
        reply_refusal(request, &refusal);
    else if (request->download && record.state != JOB_FAILED && event_unwrap_outcome(&line))
        reply_with_file(request, &line);
    else
        reply_outcome(request, &line);
    text_free(&line);
}

enum progress inspect_result(struct request *request)
{
    return look(request, request->wait, look_at_result);
}

static void cancel_and_look(struct request *request)
{
    struct refusal refusal;
    request->errand = look_at_state;
    if (queue_cancel(request->service->queue, request->owner, request->id, &refusal))
        look_at_state(request);
    else
        reply_refusal(request, &refusal);
}

enum progress inspect_cancel(struct request *request)
{
    return look(request, CANCEL_WAIT_SECONDS, cancel_and_look);
}

static void erase(struct request *request)
{
    struct refusal refusal;
    if (queue_erase(request->service->queue, request->owner, request->id, &refusal))
        reply_empty(request);
    else
        reply_refusal(request, &refusal);
}

enum progress inspect_delete(struct request *request)
{
    return request_send_errand(request, LANE_BULK, erase);
}
