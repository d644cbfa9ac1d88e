/* gzip, and behind it the detection of formats and the saved form of the options. */
#include <string.h>

#define ZLIB_CONST
#include <zlib.h>

#include "api/data/gzip.h"
#include "tests/fuzz/harness.h"

static void add_member(struct text *out, const char *bytes, size_t length)
{
    enum { SMALL_GZIP_WINDOW = 16 + 9 };
    z_stream stream = {.next_in = (const Bytef *)bytes, .avail_in = (uInt)length};
    REQUIRE(deflateInit2(&stream, 1, Z_DEFLATED, SMALL_GZIP_WINDOW, 1, Z_DEFAULT_STRATEGY) == Z_OK);
    stream.avail_out = (uInt)deflateBound(&stream, length);
    REQUIRE(text_reserve(out, stream.avail_out));
    stream.next_out = (Bytef *)out->bytes + out->length;
    REQUIRE(deflate(&stream, Z_FINISH) == Z_STREAM_END);
    out->length += stream.total_out;
    deflateEnd(&stream);
}

/* Checksums stop nearly every mutant, so the input is also packed, as two members. */
static void require_round_trip(const char *bytes, size_t length)
{
    struct text packed = {0}, unpacked = {0};
    struct refusal refusal;
    add_member(&packed, bytes, length / 2);
    add_member(&packed, bytes + length / 2, length - length / 2);
    REQUIRE(gzip_unpack(packed.bytes, packed.length, length, &unpacked, &refusal));
    REQUIRE(unpacked.length == length && !memcmp(unpacked.bytes, bytes, length + 1));
    text_free(&packed);
    text_free(&unpacked);
}

void fuzz_one(const char *bytes, size_t length)
{
    require_round_trip(bytes, length);
    fuzz_dataset(bytes, length, "");

    struct read_options options;
    struct refusal refusal = {0};
    if (!read_options_restore(&options, bytes, &refusal))
        require_refusal(&refusal);
}
