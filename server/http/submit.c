#include "server/http/submit.h"

#include <string.h>

#include "server/http/body.h"
#include "server/http/reply.h"
#include "server/http/stream.h"

enum { LONGEST_KEY = 255 };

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
        queue_release(request->task);
        request->task = NULL;
        reply_refusal(request, &refusal);
        return;
    }
    request_charge(request, 0);
    if (streams)
        stream_reply(request);
}

enum progress submit_solve(struct request *request)
{
    struct refusal refusal;
    request->step = await_outcome;
    request->task = queue_admit(request->service->queue, request->owner, &refusal);
    if (!request->task)
        return reply_refusal(request, &refusal);
    return request_send_errand(request, body_is_light(request) ? LANE_PARSE : LANE_BULK,
                               parse_and_queue);
}

/* Leaves `key` empty if there is none. The draft standard has it in quotes, and most clients send
 * it bare, so both are the same key. */
static bool read_key(const struct request *request, char key[LONGEST_KEY + 1],
                     struct refusal *refusal)
{
    const char *header = request_header(request, "Idempotency-Key");
    size_t length = header ? strlen(header) : 0;
    bool quoted = length > 1 && header[0] == '"' && header[length - 1] == '"';
    length -= quoted ? 2 : 0;
    if (header && (!length || length > LONGEST_KEY))
        return refuse(refusal, 400, "",
                      "the Idempotency-Key has %zu bytes; give it 1 to %d, as a UUID has", length,
                      LONGEST_KEY);
    *(char *)mempcpy(key, header ? header + quoted : "", length) = '\0';
    return true;
}

static void parse_and_store(struct request *request)
{
    struct refusal refusal;
    struct job_record record;
    char key[LONGEST_KEY + 1] = "";
    if (read_key(request, key, &refusal) && body_unpack(request, &refusal) &&
        queue_store(request->service->queue, request->owner, *key ? key : NULL, &request->body,
                    &record, &refusal)) {
        memcpy(request->id, record.id, JOB_ID_SIZE);
        reply_job(request, MHD_HTTP_ACCEPTED, &record);
        reply_add_location(request);
    } else {
        reply_refusal(request, &refusal);
    }
}

enum progress submit_job(struct request *request)
{
    return request_send_errand(request, body_is_light(request) ? LANE_STORE : LANE_BULK,
                               parse_and_store);
}

static void predict(struct request *request)
{
    struct refusal refusal;
    struct text predictions = {0};
    bool made = body_unpack(request, &refusal) &&
                queue_predict(request->service->queue, request->owner, request->id, &request->body,
                              &predictions, &refusal);
    reply_either(request, made ? MHD_HTTP_OK : 0, &predictions, &refusal);
}

enum progress submit_rows(struct request *request)
{
    return request_send_errand(request, LANE_BULK, predict);
}
