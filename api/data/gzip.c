#include "api/data/gzip.h"

#include <limits.h>
#include <string.h>

#define ZLIB_CONST
#include <zlib.h>

enum { GZIP_ALONE = 16, STEP = 1 << 16 };

bool is_gzip(const char *bytes, size_t length)
{
    return length >= 2 && !memcmp(bytes, "\x1F\x8B", 2);
}

static size_t least(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* Tapes and some archivers pad a file with zeros, which gzip itself ignores. */
static bool is_padding(const char *at, const char *end)
{
    while (at < end && !*at)
        at++;
    return at == end;
}

static bool refuse_stream(const z_stream *stream, int outcome, struct refusal *refusal)
{
    if (outcome == Z_MEM_ERROR)
        return refuse_for_memory(refusal);
    if (outcome == Z_BUF_ERROR)
        return refuse(refusal, 400, "", "the gzip data is cut short; send all of it");
    return refuse(refusal, 400, "", "the gzip data is damaged (%s); compress it again",
                  stream->msg ? stream->msg : "no cause is known");
}

/* The size that a trailer states is not trusted: it is the sender's word, and only modulo 2^32. */
static bool unpack_member(z_stream *stream, const char *end, size_t limit, struct text *out,
                          struct refusal *refusal)
{
    int outcome = Z_OK;
    while (outcome == Z_OK) {
        if (!text_reserve(out, STEP))
            return refuse_for_memory(refusal);
        stream->avail_in = (uInt)least((size_t)(end - (const char *)stream->next_in), UINT_MAX);
        stream->next_out = (Bytef *)out->bytes + out->length;
        stream->avail_out = STEP;
        outcome = inflate(stream, Z_NO_FLUSH);
        out->length += STEP - stream->avail_out;
        out->bytes[out->length] = '\0';
        if (out->length > limit)
            return refuse(refusal, 413, "",
                          "the gzip data unpacks to more than the limit of %zu bytes; send less, "
                          "or raise --max-job-memory",
                          limit);
    }
    return outcome == Z_STREAM_END || refuse_stream(stream, outcome, refusal);
}

bool gzip_unpack(const char *bytes, size_t length, size_t limit, struct text *out,
                 struct refusal *refusal)
{
    z_stream stream = {.next_in = (const Bytef *)bytes};
    if (inflateInit2(&stream, MAX_WBITS + GZIP_ALONE) != Z_OK)
        return refuse_for_memory(refusal);
    const char *end = bytes + length;
    bool ok;
    do {
        inflateReset(&stream);
        ok = unpack_member(&stream, end, limit, out, refusal);
    } while (ok && !is_padding((const char *)stream.next_in, end));
    inflateEnd(&stream);
    return ok;
}
