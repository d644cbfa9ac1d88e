#include "server/http/options.h"

#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char *const media_types[] = {
    [FORMAT_JSON] = "application/json",
    [FORMAT_NDJSON] = "application/x-ndjson",
    [FORMAT_SSE] = "text/event-stream",
};

const char *options_media_type(enum format format)
{
    return media_types[format];
}

/* Of one item of an Accept header, such as "text/event-stream; q=0.5". */
static double quality(const char *item, size_t length, const char *type)
{
    size_t type_length = strcspn(item, ",; \t");
    if (type_length != strlen(type) || strncasecmp(item, type, type_length))
        return 0;
    const char *q = memmem(item, length, "q=", 2);
    return q ? strtod(q + 2, NULL) : 1;
}

enum format options_negotiate(const char *accept)
{
    enum format best = FORMAT_JSON;
    double best_quality = 0;
    for (const char *item = accept; item && *item; item += strspn(item, ", \t")) {
        size_t length = strcspn(item, ",");
        for (enum format format = FORMAT_JSON; format <= FORMAT_SSE; format++) {
            double q = quality(item, length, media_types[format]);
            if (q > best_quality) {
                best = format;
                best_quality = q;
            }
        }
        item += length;
    }
    return best;
}

static bool read_wait(struct request *request, const char *value, struct refusal *refusal)
{
    char *end;
    request->wait = strtod(value, &end);
    return (*value && !*end && isfinite(request->wait) && request->wait >= 0) ||
           refuse(refusal, 400, "", "?wait= is \"%.40s\"; give a number of seconds, such as 30",
                  value);
}

static bool read_after(struct request *request, const char *value, struct refusal *refusal)
{
    char *end;
    errno = 0;
    request->after = strtoll(value, &end, 10);
    return (isdigit((unsigned char)*value) && !*end && !errno) ||
           refuse(refusal, 400, "",
                  "\"%.40s\" is not an event's id; give ?after= or Last-Event-ID the id of the "
                  "last event that you have",
                  value);
}

static bool read_format(struct request *request, const char *value, struct refusal *refusal)
{
    (void)request;
    return refuse(refusal, 400, "",
                  "?format=%.40s is not in this version; leave it out to get the result as JSON",
                  value);
}

static const struct parameter {
    const char *name;
    enum takes option;
    bool (*read)(struct request *request, const char *value, struct refusal *refusal);
} parameters[] = {
    {"wait", TAKES_WAIT, read_wait},
    {"after", TAKES_AFTER, read_after},
    {"format", TAKES_FORMAT, read_format},
    {0},
};

struct query {
    struct request *request;
    unsigned options, seen;
    struct refusal *refusal;
    bool good;
};

static bool read_parameter(struct query *query, const char *name, const char *value)
{
    const char *offered = NULL;
    for (const struct parameter *parameter = parameters; parameter->name; parameter++) {
        if (!(query->options & parameter->option))
            continue;
        offered = offered ? offered : parameter->name;
        if (strcmp(name, parameter->name))
            continue;
        if (query->seen & parameter->option)
            return refuse(query->refusal, 400, "", "?%s= is given twice; give it once", name);
        query->seen |= parameter->option;
        return parameter->read(query->request, value, query->refusal);
    }
    return refuse(query->refusal, 400, "",
                  "this route has no query parameter \"%.40s\"; it takes %s", name,
                  offered ? offered : "none");
}

static enum MHD_Result visit_parameter(void *context, enum MHD_ValueKind kind, const char *name,
                                       const char *value)
{
    (void)kind;
    struct query *query = context;
    query->good = (!*name && !value) || read_parameter(query, name, value ? value : "");
    return query->good ? MHD_YES : MHD_NO;
}

static bool check_body_headers(const struct request *request, struct refusal *refusal)
{
    return !request_header(request, "Idempotency-Key") ||
           refuse(refusal, 400, "",
                  "Idempotency-Key is not in this version, where a repeated request makes a "
                  "second job; leave the header out");
}

bool options_read(struct request *request, unsigned takes, struct refusal *refusal)
{
    struct query query = {.request = request, .options = takes, .refusal = refusal, .good = true};
    MHD_get_connection_values(request->waiter.connection, MHD_GET_ARGUMENT_KIND, visit_parameter,
                              &query);
    if (!query.good)
        return false;
    request->format = options_negotiate(request_header(request, MHD_HTTP_HEADER_ACCEPT));
    request->takes_body = takes & TAKES_BODY;
    if (request->takes_body && !check_body_headers(request, refusal))
        return false;
    /* A browser reconnects to the URL that it began with, so the header is the later word. */
    const char *last = takes & TAKES_AFTER ? request_header(request, "Last-Event-ID") : NULL;
    return !last || !*last || read_after(request, last, refusal);
}
