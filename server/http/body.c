#include "server/http/body.h"

#include <stdlib.h>
#include <string.h>

#include "api/data/gzip.h"

enum { LIGHT_BYTES = 256 << 10 };

static bool refuse_size(struct refusal *refusal, size_t max_body, const char *when)
{
    return refuse(refusal, 413, "",
                  "the body has more than %zu bytes%s; send less, or start the daemon with a "
                  "higher --max-body",
                  max_body, when);
}

size_t body_declared_length(const struct request *request)
{
    const char *length = request_header(request, MHD_HTTP_HEADER_CONTENT_LENGTH);
    return length ? strtoull(length, NULL, 10) : 0;
}

static bool read_encoding(struct request *request, struct refusal *refusal)
{
    const char *name = request_header(request, MHD_HTTP_HEADER_CONTENT_ENCODING);
    if (!name || !*name || strcasecmp(name, "identity") == 0)
        return true;
    request->gzipped = strcasecmp(name, "gzip") == 0 || strcasecmp(name, "x-gzip") == 0;
    return request->gzipped ||
           refuse(refusal, 415, "",
                  "the daemon cannot undo Content-Encoding: %.40s; use gzip, or none", name);
}

static bool fits(const struct request *request, size_t length, struct refusal *refusal)
{
    size_t max_body = request->service->max_body;
    return length <= max_body - request->body.length || refuse_size(refusal, max_body, "");
}

/* A body for which there is no room is refused before it is sent. But only what has arrived stays
 * charged, so that a client cannot take the memory by promising to send. */
bool body_expect(struct request *request, struct refusal *refusal)
{
    size_t length = body_declared_length(request);
    if (!read_encoding(request, refusal) || !fits(request, length, refusal))
        return false;
    if (!datasets_take_memory(request->service->datasets, length))
        return refuse_for_budget(refusal);
    budget_give(&request->service->memory, length);
    return text_reserve(&request->body, length) || refuse_for_memory(refusal);
}

bool body_keep(struct request *request, const char *bytes, size_t length, struct refusal *refusal)
{
    if (!fits(request, length, refusal))
        return false;
    if (!datasets_take_memory(request->service->datasets, length))
        return refuse_for_budget(refusal);
    request->charged += length;
    text_append(&request->body, bytes, length);
    return !request->body.failed || refuse_for_memory(refusal);
}

/* A wrong guess costs only time. */
bool body_is_light(const struct request *request)
{
    static const char *const references[] = {"\"dataset\"", "\"table\"", "\"job\""};
    const struct text *body = &request->body;
    bool light = body->length <= LIGHT_BYTES && !is_gzip(body->bytes, body->length);
    for (size_t i = 0; light && i < sizeof references / sizeof *references; i++)
        light = !strstr(body->bytes, references[i]);
    return light;
}

struct unpacking {
    const struct text *packed;
    struct text plain;
};

static bool unpack_within(void *context, size_t limit, struct refusal *refusal)
{
    struct unpacking *self = context;
    text_free(&self->plain);
    return gzip_unpack(self->packed->bytes, self->packed->length, limit, &self->plain, refusal) ||
           (refusal->status == MHD_HTTP_CONTENT_TOO_LARGE &&
            refuse_size(refusal, limit, " once it is unpacked"));
}

static bool unpack_once(struct request *request, struct refusal *refusal)
{
    struct unpacking unpacking = {.packed = &request->body};
    const struct loan loan = {
        .memory = &request->service->memory,
        .datasets = request->service->datasets,
        .held = request->charged,
        .guess = 4 * request->body.length,
        .most = request->service->max_body,
        .attempt = unpack_within,
        .context = &unpacking,
    };
    if (!loan_spend(&loan, refusal)) {
        text_free(&unpacking.plain);
        return false;
    }
    request_charge(request, unpacking.plain.length);
    request->body = unpacking.plain;
    return true;
}

/* A compressed file stays as it is, to be stored small. */
static bool is_packed_json(const struct request *request)
{
    return !request->file && is_gzip(request->body.bytes, request->body.length);
}

/* `curl --data-binary @job.json.gz` sends no Content-Encoding, so the first bytes count as well,
 * and a client may compress that file again. The parser would undo one more layer, past the limit.
 */
bool body_unpack(struct request *request, struct refusal *refusal)
{
    if ((request->gzipped || is_packed_json(request)) && !unpack_once(request, refusal))
        return false;
    if (is_packed_json(request) && !unpack_once(request, refusal))
        return false;
    return !is_packed_json(request) ||
           refuse(refusal, 400, "", "the body has more than two layers of gzip; compress it once");
}
