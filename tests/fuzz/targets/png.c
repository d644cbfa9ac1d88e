#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "api/data/image.h"
#include "tests/fuzz/harness.h"

/* A chunk is a length, a name, the data, and the CRC of the last two. A wrong CRC would stop a
 * mutant before it reached any of our code. */
static void mend_checksums(unsigned char *bytes, size_t length)
{
    enum { SIGNATURE = 8, FRAME = 12 };
    for (size_t at = SIGNATURE, size; at + FRAME <= length; at += FRAME + size) {
        size = 0;
        for (size_t i = 0; i < 4; i++)
            size = size << 8 | bytes[at + i];
        if (size > length - at - FRAME)
            return;
        uLong sum = crc32_z(0, bytes + at + 4, size + 4);
        for (size_t i = 0; i < 4; i++)
            bytes[at + 8 + size + i] = (unsigned char)(sum >> (24 - 8 * i));
    }
}

static void require_round_trip(const struct image *image)
{
    struct text file = {0};
    struct arena arena = {.limit = FUZZ_MEMORY};
    struct image again;
    struct refusal refusal;
    REQUIRE(image_write(image, &file));
    REQUIRE(image_read(file.bytes, file.length, &arena, &again, &refusal));
    REQUIRE(again.height == image->height && image_row_bytes(&again) == image_row_bytes(image));
    REQUIRE(!memcmp(again.samples, image->samples, (size_t)again.height * image_row_bytes(&again)));
    arena_free(&arena);
    text_free(&file);
}

void fuzz_one(const char *bytes, size_t length)
{
    char *mended = malloc(length + 1);
    REQUIRE(mended);
    mend_checksums(memcpy(mended, bytes, length + 1), length);
    fuzz_dataset(mended, length, "png");

    struct arena arena = {.limit = FUZZ_MEMORY};
    struct image image;
    struct refusal refusal = {0};
    if (image_read(mended, length, &arena, &image, &refusal))
        require_round_trip(&image);
    else
        require_refusal(&refusal);
    arena_free(&arena);
    free(mended);
}
