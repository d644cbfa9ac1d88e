#include "server/http/journal.h"

#include <stdio.h>

#include "server/base/clock.h"
#include "server/base/log.h"
#include "server/http/routes.h"

enum { CLIENT_LEFT = 499 }; /* as nginx logs it */

static const char TOO_SLOW[] =
    "the body came too slowly for --min-upload-rate and --idle-timeout; the connection was closed";

static const char NOT_READ[] =
    "the client took no more of the reply for --idle-timeout; the connection was closed";

static const char *level_of(unsigned status)
{
    if (status >= MHD_HTTP_INTERNAL_SERVER_ERROR)
        return "error";
    return status >= MHD_HTTP_BAD_REQUEST ? "warning" : "info";
}

static unsigned status_of(const struct request *request)
{
    if (request->sent_status || request->status)
        return request->sent_status ? request->sent_status : request->status;
    return client_is_late(request->client) ? MHD_HTTP_REQUEST_TIMEOUT : CLIENT_LEFT;
}

static const char *detail_of(const struct request *request, unsigned status,
                             enum MHD_RequestTerminationCode end)
{
    if (status == MHD_HTTP_REQUEST_TIMEOUT)
        return TOO_SLOW;
    return end == MHD_REQUEST_TERMINATED_TIMEOUT_REACHED ? NOT_READ : request->cause;
}

static void add_cut(struct text *line, const char *key, const char *value)
{
    char cut[200];
    snprintf(cut, sizeof cut, "%s", value);
    log_add_string(line, key, cut);
}

/* Neither the query nor any header is logged: a client may have put its token there. */
void journal_request(const struct request *request, enum MHD_RequestTerminationCode end)
{
    const struct route *route = request->route;
    unsigned status = status_of(request);
    const char *detail = detail_of(request, status, end);
    double seconds = clock_seconds() - request->began;
    metrics_count_request(&request->service->metrics, route ? route->method : "other",
                          route ? route->path : "other", status, seconds);
    if (request->service->quiet && status < MHD_HTTP_BAD_REQUEST && !detail)
        return;

    struct text line = {0};
    log_begin(&line, level_of(status), "request");
    add_cut(&line, "method", request->method);
    add_cut(&line, "path", request->path);
    add_integer(&line, "status", status);
    log_add_seconds(&line, "seconds", seconds);
    add_integer(&line, "received", (int64_t)request->received);
    add_integer(&line, "sent", (int64_t)request->sent);
    log_add_string(&line, "client", request->client->address);
    log_add_string(&line, "owner", request->owner);
    log_add_string(&line, "id", route ? request->id : NULL);
    log_add_string(&line, "detail", detail);
    if (end != MHD_REQUEST_TERMINATED_COMPLETED_OK)
        add_boolean(&line, "cut_short", true);
    log_end(&line);
}

void journal_job(void *service, const struct job_summary *job)
{
    struct service *self = service;
    int outcome = job->refusal ? METRICS_FAILED : (int)job->status;
    metrics_count_job(&self->metrics, outcome, job->waited, job->solved);
    if (self->quiet && !job->refusal)
        return;

    struct text line = {0};
    log_begin(&line, job->refusal ? "error" : "info", "job");
    log_add_string(&line, "id", job->id);
    log_add_string(&line, "owner", job->owner);
    log_add_string(&line, "outcome", metrics_outcome_name(outcome));
    log_add_seconds(&line, "waited", job->waited);
    log_add_seconds(&line, "solved", job->solved);
    add_integer(&line, "attempt", job->attempt);
    log_add_string(&line, "detail", job->refusal ? job->refusal->detail : NULL);
    log_end(&line);
}
