#include "server/http/cors.h"

#include <string.h>

#include "server/http/reply.h"

static const char EXPOSED_HEADERS[] =
    "Allow, Content-Disposition, Location, Retry-After, WWW-Authenticate";
static const char PREFLIGHT_SECONDS[] = "7200"; /* the longest that Chromium remembers one */

bool cors_is_preflight(const struct request *request)
{
    return strcmp(request->method, MHD_HTTP_METHOD_OPTIONS) == 0 &&
           request_header(request, MHD_HTTP_HEADER_ORIGIN) &&
           request_header(request, "Access-Control-Request-Method");
}

/* The origin is trusted, so it may send the headers that it likes, such as those of its tracing. */
void cors_reply_to_preflight(struct request *request)
{
    const char *headers = request_header(request, "Access-Control-Request-Headers");
    reply_empty(request);
    reply_add_header(request, "Access-Control-Allow-Methods", "GET, HEAD, POST, DELETE");
    if (headers && *headers)
        reply_add_header(request, "Access-Control-Allow-Headers", headers);
    reply_add_header(request, "Access-Control-Max-Age", PREFLIGHT_SECONDS);
    if (request_header(request, "Access-Control-Request-Private-Network"))
        reply_add_header(request, "Access-Control-Allow-Private-Network", "true");
}

void cors_add_headers(struct request *request)
{
    const struct sites *sites = &request->service->sites;
    if (!sites->origins)
        return;
    reply_add_header(request, MHD_HTTP_HEADER_VARY, "Origin"); /* without one too, for caches */
    const char *origin = request_header(request, MHD_HTTP_HEADER_ORIGIN);
    if (!sites_name_origin(sites, origin))
        return;
    reply_add_header(request, MHD_HTTP_HEADER_ACCESS_CONTROL_ALLOW_ORIGIN, origin);
    reply_add_header(request, "Access-Control-Expose-Headers", EXPOSED_HEADERS);
}
