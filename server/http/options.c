#include "server/http/options.h"

#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { USUAL_PAGE = 100, LARGEST_PAGE = 1000 };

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

static bool read_count(const char *value, int64_t *count)
{
    char *end;
    errno = 0;
    *count = strtoll(value, &end, 10);
    return isdigit((unsigned char)*value) && !*end && !errno;
}

static bool read_after(struct request *request, const char *value, struct refusal *refusal)
{
    return read_count(value, &request->after) ||
           refuse(refusal, 400, "",
                  "\"%.40s\" is not an event's id; give ?after= or Last-Event-ID the id of the "
                  "last event that you have",
                  value);
}

static bool read_format(struct request *request, const char *value, struct refusal *refusal)
{
    if (strcasecmp(value, "json") == 0)
        return true;
    request->download = export_format_named(value, refusal);
    return request->download;
}

static bool read_limit(struct request *request, const char *value, struct refusal *refusal)
{
    int64_t limit;
    if (!read_count(value, &limit) || limit < 1)
        return refuse(refusal, 400, "", "?limit= is \"%.40s\"; give a whole number from 1 to %d",
                      value, LARGEST_PAGE);
    request->page.limit = limit < LARGEST_PAGE ? (size_t)limit : LARGEST_PAGE;
    return true;
}

static bool read_cursor(struct request *request, const char *value, struct refusal *refusal)
{
    return !*value || read_count(value, &request->page.cursor) ||
           refuse(refusal, 400, "",
                  "?cursor= is \"%.40s\"; give it the \"next\" of the page before, or leave it out",
                  value);
}

static bool read_state(struct request *request, const char *value, struct refusal *refusal)
{
    request->has_state = true;
    request->state = job_state_named(value);
    return strcmp(job_state_name(request->state), value) == 0 ||
           refuse(refusal, 400, "",
                  "?state= is \"%.40s\"; give queued, running, finished, cancelled or failed",
                  value);
}

static const struct parameter {
    const char *name;
    enum takes taken;
    bool (*read)(struct request *request, const char *value, struct refusal *refusal);
} parameters[] = {
    {"wait", TAKES_WAIT, read_wait},
    {"after", TAKES_AFTER, read_after},
    {"format", TAKES_FORMAT, read_format},
    {"limit", TAKES_PAGE, read_limit},
    {"cursor", TAKES_PAGE, read_cursor},
    {"state", TAKES_STATE, read_state},
    {0},
};

struct query {
    struct request *request;
    unsigned takes;
    struct refusal *refusal;
    bool good;
};

static bool read_parameter(struct query *query, const char *name, const char *value)
{
    if (query->request->file)
        return read_options_set(query->request->file, name, value, query->refusal);
    char offered[80] = "none", *end = offered;
    for (const struct parameter *parameter = parameters; parameter->name; parameter++) {
        if (!(query->takes & parameter->taken))
            continue;
        if (strcmp(name, parameter->name) == 0)
            return parameter->read(query->request, value, query->refusal);
        end = stpcpy(stpcpy(end, end == offered ? "" : ", "), parameter->name);
    }
    return refuse(query->refusal, 400, "",
                  "this route has no query parameter \"%.40s\"; it takes %s", name, offered);
}

static enum MHD_Result visit_parameter(void *context, enum MHD_ValueKind kind, const char *name,
                                       const char *value)
{
    struct query *query = context;
    if (value != MHD_lookup_connection_value(query->request->waiter.connection, kind, name))
        query->good = refuse(query->refusal, 400, "", "?%.40s= is given twice; give it once", name);
    else if (*name || value)
        query->good = read_parameter(query, name, value ? value : "");
    return query->good ? MHD_YES : MHD_NO;
}

bool options_read(struct request *request, unsigned takes, struct refusal *refusal)
{
    request->format = options_negotiate(request_header(request, MHD_HTTP_HEADER_ACCEPT));
    request->takes_body = takes & (TAKES_BODY | TAKES_FILE);
    request->page.limit = USUAL_PAGE;
    if (takes & TAKES_FILE) {
        request->file = calloc(1, sizeof *request->file);
        if (!request->file)
            return refuse_for_memory(refusal);
    }
    if (takes & TAKES_ANY_QUERY)
        return true;
    struct query query = {.request = request, .takes = takes, .refusal = refusal, .good = true};
    MHD_get_connection_values(request->waiter.connection, MHD_GET_ARGUMENT_KIND, visit_parameter,
                              &query);
    if (!query.good) {
        refusal->status = MHD_HTTP_BAD_REQUEST; /* whichever reader found the fault */
        return false;
    }
    /* A browser reconnects to the URL that it began with, so the header is the later word. */
    const char *last = takes & TAKES_AFTER ? request_header(request, "Last-Event-ID") : NULL;
    return !last || !*last || read_after(request, last, refusal);
}
