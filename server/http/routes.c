#include "server/http/routes.h"

#include <string.h>

#include "server/http/inspect.h"
#include "server/http/loopback.h"
#include "server/http/options.h"
#include "server/http/reply.h"
#include "server/http/stream.h"
#include "server/http/submit.h"

static enum progress report_health(struct request *request)
{
    struct text json = {0};
    text_add(&json, "{\"status\":\"ok\"}");
    return reply_json(request, MHD_HTTP_OK, &json);
}

/* A * in a path stands for an id. A route without a step is reserved. GET brings HEAD with it. */
static const struct route {
    const char *method;
    const char *path;
    request_step *step;
    unsigned options;
} routes[] = {
    {"GET", "/healthz", report_health, 0},
    {"POST", "/v1/solve", submit_solve, OPTION_BODY},
    {"POST", "/v1/jobs", submit_job, OPTION_BODY},
    {"GET", "/v1/jobs/*", inspect_state, OPTION_WAIT},
    {"DELETE", "/v1/jobs/*", inspect_delete, 0},
    {"GET", "/v1/jobs/*/result", inspect_result, OPTION_WAIT | OPTION_FORMAT},
    {"GET", "/v1/jobs/*/events", stream_stored, OPTION_AFTER},
    {"POST", "/v1/jobs/*/cancel", inspect_cancel, 0},
    {"GET", "/v1/jobs", NULL, 0},
    {"POST", "/v1/jobs/*/predict", NULL, 0},
    {"POST", "/v1/datasets", NULL, 0},
    {"GET", "/v1/datasets", NULL, 0},
    {"GET", "/v1/datasets/*", NULL, 0},
    {"DELETE", "/v1/datasets/*", NULL, 0},
    {"GET", "/v1/openapi.json", NULL, 0},
    {"GET", "/readyz", NULL, 0},
    {"GET", "/metrics", NULL, 0},
    {"GET", "/", NULL, 0},
    {0},
};

static bool path_matches(const char *pattern, const char *path, char id[JOB_ID_SIZE])
{
    size_t fixed = strcspn(pattern, "*");
    if (!pattern[fixed])
        return strcmp(pattern, path) == 0;
    if (strncmp(pattern, path, fixed))
        return false;
    size_t length = strcspn(path + fixed, "/");
    if (!length || length >= JOB_ID_SIZE || strcmp(pattern + fixed + 1, path + fixed + length))
        return false;
    *(char *)mempcpy(id, path + fixed, length) = '\0';
    return true;
}

static const struct route *find_route(struct request *request, const char *method, const char *path)
{
    if (strcmp(method, "HEAD") == 0)
        method = "GET";
    for (const struct route *route = routes; route->path; route++)
        if (strcmp(method, route->method) == 0 && path_matches(route->path, path, request->id))
            return route;
    return NULL;
}

static void list_methods(struct request *request, const char *path, struct text *allowed)
{
    for (const struct route *route = routes; route->path; route++) {
        if (!route->step || !path_matches(route->path, path, request->id))
            continue;
        text_add(allowed, allowed->length ? ", " : "");
        text_add(allowed, strcmp(route->method, "GET") ? route->method : "GET, HEAD");
    }
}

static void refuse_route(struct request *request, const char *method, const char *path,
                         bool reserved)
{
    struct text allowed = {0};
    list_methods(request, path, &allowed);
    struct refusal refusal;
    const char *cause = reserved ? "is not in this version" : "is not a route";
    if (allowed.length)
        refuse(&refusal, 405, "", "%.20s %.200s %s; that path takes %s", method, path, cause,
               allowed.bytes);
    else
        refuse(&refusal, 404, "",
               "%.20s %.200s %s; POST a job to /v1/solve, or to /v1/jobs and then follow its "
               "Location",
               method, path, cause);
    reply_refusal(request, &refusal);
    if (allowed.length)
        reply_add_header(request, MHD_HTTP_HEADER_ALLOW, allowed.bytes);
    text_free(&allowed);
}

void routes_dispatch(struct request *request, const char *method, const char *path)
{
    struct refusal refusal;
    if (!loopback_check_headers(request_header(request, MHD_HTTP_HEADER_HOST),
                                request_header(request, MHD_HTTP_HEADER_ORIGIN), &refusal)) {
        reply_refusal(request, &refusal);
        return;
    }
    const struct route *route = find_route(request, method, path);
    if (!route || !route->step)
        refuse_route(request, method, path, route);
    else if (options_read(request, route->options, &refusal))
        request->step = route->step;
    else
        reply_refusal(request, &refusal);
}
