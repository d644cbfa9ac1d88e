#include "server/http/reply.h"

#include <stdio.h>
#include <string.h>

#include "api/members.h"
#include "server/base/clock.h"

void reply_add_header(struct request *request, const char *name, const char *value)
{
    if (request->response && MHD_add_response_header(request->response, name, value) != MHD_YES) {
        MHD_destroy_response(request->response);
        request->response = NULL;
    }
}

void reply_add_location(struct request *request)
{
    char location[sizeof "/v1/datasets/" + JOB_ID_SIZE];
    snprintf(location, sizeof location, "%s/%s", request->path, request->id);
    reply_add_header(request, MHD_HTTP_HEADER_LOCATION, location);
}

enum progress reply_bytes(struct request *request, unsigned status, const char *media_type,
                          struct text *bytes)
{
    request_charge_reply(request, bytes->length);
    request->status = status;
    request->sent = bytes->length;
    if (!bytes->failed)
        request->response =
            MHD_create_response_from_buffer(bytes->length, bytes->bytes, MHD_RESPMEM_MUST_FREE);
    if (request->response)
        bytes->bytes = NULL;
    text_free(bytes);
    reply_add_header(request, MHD_HTTP_HEADER_CONTENT_TYPE, media_type);
    return REPLIED;
}

enum progress reply_json(struct request *request, unsigned status, struct text *json)
{
    text_add(json, "\n");
    reply_bytes(request, status,
                status < MHD_HTTP_BAD_REQUEST ? "application/json" : "application/problem+json",
                json);
    if (status == MHD_HTTP_UNAUTHORIZED)
        reply_add_header(request, MHD_HTTP_HEADER_WWW_AUTHENTICATE, "Bearer realm=\"riata\"");
    if (status == MHD_HTTP_TOO_MANY_REQUESTS || status == MHD_HTTP_SERVICE_UNAVAILABLE)
        reply_add_header(request, MHD_HTTP_HEADER_RETRY_AFTER, "1");
    return REPLIED;
}

/* libmicrohttpd leaves out the body of a 304. */
enum progress reply_embedded(struct request *request, const char *media_type,
                             const struct embedded_file *file)
{
    const char *known = request_header(request, MHD_HTTP_HEADER_IF_NONE_MATCH);
    bool is_known = known && strstr(known, file->tag);
    request->status = is_known ? MHD_HTTP_NOT_MODIFIED : MHD_HTTP_OK;
    request->sent = is_known ? 0 : file->size;
    request->response =
        MHD_create_response_from_buffer(file->size, (void *)file->bytes, MHD_RESPMEM_PERSISTENT);
    reply_add_header(request, MHD_HTTP_HEADER_CONTENT_TYPE, media_type);
    reply_add_header(request, MHD_HTTP_HEADER_ETAG, file->tag);
    reply_add_header(request, MHD_HTTP_HEADER_CACHE_CONTROL, "no-cache");
    reply_add_header(request, "X-Content-Type-Options", "nosniff");
    return REPLIED;
}

enum progress reply_empty(struct request *request)
{
    request->status = MHD_HTTP_NO_CONTENT;
    request->response = MHD_create_response_from_buffer(0, NULL, MHD_RESPMEM_PERSISTENT);
    return REPLIED;
}

/* These are for the operator to mend. The others may quote a user's data, which is not logged. */
static bool is_logged(int status)
{
    return status == MHD_HTTP_FORBIDDEN || status == MHD_HTTP_CONTENT_TOO_LARGE ||
           status >= MHD_HTTP_TOO_MANY_REQUESTS;
}

enum progress reply_refusal(struct request *request, const struct refusal *refusal)
{
    if (is_logged(refusal->status))
        request->cause = strdup(refusal->detail);
    struct text json = {0};
    refusal_write(refusal, &json);
    return reply_json(request, (unsigned)refusal->status, &json);
}

void reply_either(struct request *request, unsigned status, struct text *json,
                  const struct refusal *refusal)
{
    if (status)
        reply_json(request, status, json);
    else
        reply_refusal(request, refusal);
    text_free(json);
}

static void add_date(struct text *json, const char *key, int64_t date)
{
    add_key(json, key);
    text_add(json, date ? "\"" : "null");
    if (date) {
        clock_write_date(date, json);
        text_add(json, "\"");
    }
}

void reply_write_job(const struct job_record *record, struct text *json)
{
    text_add(json, "{");
    add_string(json, "id", record->id);
    add_string(json, "state", job_state_name(record->state));
    add_date(json, "created", record->created);
    add_date(json, "started", record->started);
    add_date(json, "ended", record->ended);
    text_add(json, "}");
}

enum progress reply_job(struct request *request, unsigned status, const struct job_record *record)
{
    struct text json = {0};
    reply_write_job(record, &json);
    return reply_json(request, status, &json);
}

enum progress reply_outcome(struct request *request, struct text *lines)
{
    int status = event_unwrap_outcome(lines);
    if (status)
        return reply_json(request, (unsigned)status, lines);
    text_free(lines);
    struct refusal refusal; /* nothing else ends a job without its last event */
    refuse_for_memory(&refusal);
    return reply_refusal(request, &refusal);
}
