/* Each errand here looks at the job, and replies if the job has ended or the time is up. Otherwise
 * the request waits for news of the job, and the errand is run again. */
#include "server/http/inspect.h"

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
    return request_send_errand(request, LANE_STORE, request->errand);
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
    return request_send_errand(request, LANE_STORE, errand);
}

/* True if it is time to reply with what `record` holds. Replies itself if there is no such job. */
static bool find_when_due(struct request *request, struct job_record *record)
{
    struct store *store = request->service->store;
    struct refusal refusal;
    if (!store->find(store, request->id, record, &refusal)) {
        reply_refusal(request, &refusal);
        return false;
    }
    return job_state_is_final(record->state) || clock_seconds() >= request->waiter.deadline;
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

static bool read_last_event(struct store *store, const struct job_record *record, struct text *line,
                            struct refusal *refusal)
{
    if (!job_state_is_final(record->state))
        return refuse(refusal, 409, "",
                      "the job is %s and has no result yet; ask again with ?wait=SECONDS, or "
                      "follow its events",
                      job_state_name(record->state));
    return store->read_events(store, record->id, record->last_event - 1, line,
                              &(struct job_record){0}, refusal);
}

static void look_at_result(struct request *request)
{
    struct job_record record;
    if (!find_when_due(request, &record))
        return;
    struct text line = {0};
    struct refusal refusal;
    if (read_last_event(request->service->store, &record, &line, &refusal))
        reply_outcome(request, &line);
    else
        reply_refusal(request, &refusal);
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
    if (queue_cancel(request->service->queue, request->id, &refusal))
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
    if (queue_erase(request->service->queue, request->id, &refusal))
        reply_empty(request);
    else
        reply_refusal(request, &refusal);
}

enum progress inspect_delete(struct request *request)
{
    return request_send_errand(request, LANE_BULK, erase);
}
