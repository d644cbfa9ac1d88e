/* A stream fetches events only when the client has taken the last ones, so a slow client costs one
 * batch of memory and nobody's time. */
#include "server/http/stream.h"

#include <string.h>

#include "server/base/clock.h"
#include "server/http/options.h"
#include "server/http/reply.h"

enum { BLOCK_BYTES = 16 << 10 };

static const double HEARTBEAT_SECONDS = 15; /* proxies close a connection that stays silent */
static const double RETRY_SECONDS = 1;

/* Puts `lines`, which it takes over, in place of what has been sent. */
static void make_ready(struct request *request, struct text *lines)
{
    struct stream *stream = &request->stream;
    text_free(&stream->ready);
    stream->sent = 0;
    for (struct event event = {0}; event_next(lines, &event);) {
        request->after = event.id;
        if (request->format != FORMAT_SSE)
            continue;
        text_add(&stream->ready, "id: ");
        text_add_integer(&stream->ready, event.id);
        text_add(&stream->ready, "\ndata: ");
        text_append(&stream->ready, event.json, event.length);
        text_add(&stream->ready, "\n\n");
    }
    if (request->format == FORMAT_SSE)
        text_free(lines);
    else
        stream->ready = *lines;
    request_charge_reply(request, stream->ready.length);
}

/* In NDJSON an empty line would trip many readers; a space before the next object trips none. */
static void make_heartbeat(struct request *request)
{
    text_free(&request->stream.ready);
    request->stream.sent = 0;
    text_add(&request->stream.ready, request->format == FORMAT_SSE ? ": heartbeat\n\n" : " ");
    if (request->stream.stalled)
        lobby_notify(&request->waiter);
}

static void take_from_log(struct request *request)
{
    struct text lines = {0};
    request->stream.complete = event_log_take(queue_log(request->task), &lines);
    make_ready(request, &lines);
}

static bool fetch_page(struct request *request, struct refusal *refusal)
{
    struct text lines = {0};
    struct job_record record;
    if (!request_check_room(request, request->stream.wanted, refusal))
        return false;
    bool read = store_read_events(request->service->store, request->owner, request->id,
                                  request->after, &lines, &record, refusal);
    bool fits = read && request_check_room(request, lines.length, refusal);
    request->stream.wanted = read && !fits ? lines.length : 0;
    if (!fits) {
        text_free(&lines);
        return false;
    }
    make_ready(request, &lines);
    bool caught_up = request->after >= record.last_event;
    request->stream.complete = caught_up && job_state_is_final(record.state);
    if (!caught_up)
        lobby_notify(&request->waiter);
    return true;
}

static void take_refusal(struct request *request, const struct refusal *refusal)
{
    if (refusal->status == MHD_HTTP_SERVICE_UNAVAILABLE || request->stream.wanted) {
        request->stream.stalled = true;
        request->waiter.deadline = clock_seconds() + RETRY_SECONDS;
        return;
    }
    if (refusal->status == STORE_NOT_FOUND) {
        struct text lines = {0};
        event_write_error(&lines, request->after + (request->after < INT64_MAX), refusal);
        make_ready(request, &lines);
    } else {
        request->stream.ready.failed = true; /* the job goes on: break off, to be resumed */
    }
    request->stream.complete = true;
}

static void fetch_next_page(struct request *request)
{
    struct refusal refusal;
    request->stream.stalled = false;
    if (!fetch_page(request, &refusal))
        take_refusal(request, &refusal);
    if (request->stream.complete || request->stream.sent < request->stream.ready.length)
        request->waiter.deadline = 0; /* wakes at once, to send */
}

/* REPLIED once there may be more to send. */
static enum progress refill(struct request *request, enum wake wake)
{
    if (wake == WAKE_DEADLINE)
        make_heartbeat(request);
    else if (wake == WAKE_CLOSING)
        request->stream.complete = true;
    else if (request->task)
        take_from_log(request);
    else
        return request_send_errand(request, LANE_PAGES, fetch_next_page);
    return REPLIED;
}

static ssize_t read_stream(void *context, uint64_t position, char *buffer, size_t room)
{
    (void)position;
    struct request *request = context;
    struct stream *stream = &request->stream;
    while (!stream->ready.failed && stream->sent == stream->ready.length) {
        if (stream->complete)
            return MHD_CONTENT_READER_END_OF_STREAM;
        enum progress progress = request_wait(request, refill);
        if (progress != REPLIED)
            return progress == SUSPENDED ? 0 : MHD_CONTENT_READER_END_WITH_ERROR;
    }
    if (stream->ready.failed)
        return MHD_CONTENT_READER_END_WITH_ERROR;
    size_t left = stream->ready.length - stream->sent, length = left < room ? left : room;
    memcpy(buffer, stream->ready.bytes + stream->sent, length);
    stream->sent += length;
    request->sent += length;
    if (length == left)
        make_ready(request, &(struct text){0}); /* gives the memory back */
    request->waiter.deadline = clock_seconds() + HEARTBEAT_SECONDS;
    return (ssize_t)length;
}

void stream_reply(struct request *request)
{
    request->waiter.deadline = clock_seconds() + HEARTBEAT_SECONDS;
    request->status = MHD_HTTP_OK;
    request->response = MHD_create_response_from_callback(MHD_SIZE_UNKNOWN, BLOCK_BYTES,
                                                          read_stream, request, NULL);
    reply_add_header(request, MHD_HTTP_HEADER_CONTENT_TYPE, options_media_type(request->format));
    reply_add_header(request, MHD_HTTP_HEADER_CACHE_CONTROL, "no-store");
    reply_add_header(request, "X-Accel-Buffering", "no"); /* or nginx holds the events back */
    /* libmicrohttpd 0.9.75 sends a last chunk even for HEAD, which would pass for the next reply.
     */
    if (strcmp(request->method, MHD_HTTP_METHOD_HEAD) == 0)
        reply_add_header(request, MHD_HTTP_HEADER_CONNECTION, "close");
}

static void fetch_first_page(struct request *request)
{
    struct refusal refusal;
    const struct stream *stream = &request->stream;
    if (!fetch_page(request, &refusal) && !stream->wanted)
        reply_refusal(request, &refusal);
    else if (request->format == FORMAT_SSE && stream->complete && !stream->ready.length)
        reply_empty(request); /* nothing else stops an EventSource from reconnecting */
    else
        stream_reply(request);
    if (stream->wanted) /* a 429 would stop an EventSource for good */
        take_refusal(request, &refusal);
}

enum progress stream_stored(struct request *request)
{
    if (request->format == FORMAT_JSON)
        request->format = FORMAT_NDJSON;
    lobby_watch(&request->waiter, request->id);
    return request_send_errand(request, LANE_PAGES, fetch_first_page);
}
