#include "server/http/routes.h"

#include <string.h>

#include "server/http/body.h"
#include "server/http/cors.h"
#include "server/http/files.h"
#include "server/http/inspect.h"
#include "server/http/lists.h"
#include "server/http/options.h"
#include "server/http/probes.h"
#include "server/http/reply.h"
#include "server/http/stream.h"
#include "server/http/submit.h"
#include "server/http/web.h"

extern const struct embedded_file openapi_files[];

static enum progress send_openapi(struct request *request)
{
    return reply_embedded(request, "application/json", openapi_files);
}

static const struct route routes[] = {
    {"GET", "/healthz", probe_health, .probe = true},
    {"GET", "/readyz", probe_readiness, .probe = true},
    {"GET", "/metrics", probe_metrics, .probe = true},
    {"POST", "/v1/solve", submit_solve, .takes = TAKES_BODY},
    {"GET", "/v1/jobs", list_jobs, .takes = TAKES_PAGE | TAKES_STATE},
    {"POST", "/v1/jobs", submit_job, .takes = TAKES_BODY},
    {"GET", "/v1/jobs/{id}", inspect_state, .takes = TAKES_WAIT},
    {"DELETE", "/v1/jobs/{id}", .step = inspect_delete},
    {"GET", "/v1/jobs/{id}/result", inspect_result, .takes = TAKES_WAIT | TAKES_FORMAT},
    {"GET", "/v1/jobs/{id}/events", stream_stored, .takes = TAKES_AFTER},
    {"POST", "/v1/jobs/{id}/cancel", .step = inspect_cancel},
    {"POST", "/v1/jobs/{id}/predict", submit_rows, .takes = TAKES_BODY},
    {"GET", "/v1/datasets", list_datasets, .takes = TAKES_PAGE},
    {"POST", "/v1/datasets", files_upload, .takes = TAKES_FILE},
    {"GET", "/v1/datasets/{id}", .step = files_describe},
    {"DELETE", "/v1/datasets/{id}", .step = files_delete},
    {"GET", "/v1/openapi.json", send_openapi, TAKES_ANY_QUERY, .open = true},
    {"GET", "/", web_page, .takes = TAKES_ANY_QUERY, .open = true},
    {"GET", "/page/{id}", web_asset, .takes = TAKES_ANY_QUERY, .open = true},
    {0},
};

static bool path_matches(const char *pattern, struct request *request)
{
    size_t fixed = strcspn(pattern, "{");
    if (!pattern[fixed])
        return strcmp(pattern, request->path) == 0;
    if (strncmp(pattern, request->path, fixed))
        return false;
    const char *id = request->path + fixed;
    size_t length = strcspn(id, "/");
    if (!length || length >= sizeof request->id ||
        strcmp(pattern + fixed + strlen("{id}"), id + length))
        return false;
    *(char *)mempcpy(request->id, id, length) = '\0';
    return true;
}

static const struct route *find_route(struct request *request)
{
    const char *method = strcmp(request->method, "HEAD") ? request->method : "GET";
    for (const struct route *route = routes; route->path; route++)
        if (strcmp(method, route->method) == 0 && path_matches(route->path, request))
            return route;
    return NULL;
}

static void list_methods(struct request *request, struct text *allowed)
{
    for (const struct route *route = routes; route->path; route++) {
        if (!path_matches(route->path, request))
            continue;
        text_add(allowed, allowed->length ? ", " : "");
        text_add(allowed, strcmp(route->method, "GET") ? route->method : "GET, HEAD");
    }
}

static void reply_without_route(struct request *request)
{
    struct text allowed = {0};
    list_methods(request, &allowed);
    struct refusal refusal;
    if (allowed.length)
        refuse(&refusal, 405, "", "%.20s %.200s is not a route; that path takes %s",
               request->method, request->path, allowed.bytes);
    else
        refuse(&refusal, 404, "",
               "%.20s %.200s is not a route; POST a job to /v1/solve, or to /v1/jobs and then "
               "follow its Location. /v1/openapi.json lists all routes",
               request->method, request->path);
    reply_refusal(request, &refusal);
    if (allowed.length)
        reply_add_header(request, MHD_HTTP_HEADER_ALLOW, allowed.bytes);
    text_free(&allowed);
}

static bool check_site(const struct request *request, bool probe, struct refusal *refusal)
{
    const struct sites *sites = &request->service->sites;
    const char *host = request_header(request, MHD_HTTP_HEADER_HOST);
    return sites_check_host(sites, host, probe, refusal) &&
           sites_check_origin(sites, host, request_header(request, MHD_HTTP_HEADER_ORIGIN),
                              refusal);
}

static bool check_place(struct request *request, struct refusal *refusal)
{
    return client_find_place(request->client) ||
           refuse(refusal, 503, "",
                  "the daemon holds %zu connections already; try again later, or start it with a "
                  "higher --max-connections",
                  request->service->door.places.limit);
}

static bool check_token(struct request *request, struct refusal *refusal)
{
    struct tokens *tokens = request->service->tokens;
    return !tokens || (request->route && request->route->open) || cors_is_preflight(request) ||
           tokens_identify(tokens, request_header(request, MHD_HTTP_HEADER_AUTHORIZATION),
                           request->owner, refusal);
}

static bool check_caller(struct request *request, struct refusal *refusal)
{
    bool probe = request->route && request->route->probe;
    return check_site(request, probe, refusal) &&
           (probe || (check_place(request, refusal) && check_token(request, refusal)));
}

/* False for a refusal; otherwise the request has its step or its reply. */
static bool direct(struct request *request, struct refusal *refusal)
{
    const struct route *route = request->route;
    if (!check_caller(request, refusal))
        return false;
    if (route) {
        request->step = route->step;
        return options_read(request, route->takes, refusal) &&
               (!request->takes_body || body_expect(request, refusal));
    }
    if (cors_is_preflight(request))
        cors_reply_to_preflight(request);
    else
        reply_without_route(request);
    return true;
}

void routes_dispatch(struct request *request)
{
    struct refusal refusal;
    request->route = find_route(request);
    if (!direct(request, &refusal))
        reply_refusal(request, &refusal);
}
