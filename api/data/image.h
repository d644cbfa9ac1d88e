/* A PNG's pixels, through libpng. */
#ifndef API_DATA_IMAGE_H
#define API_DATA_IMAGE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "api/arena.h"
#include "api/refusal.h"
#include "api/text.h"

enum { LONGEST_IMAGE_SIDE = 1000000 };

/* Palettes and depths below 8 bits are expanded, and a transparent colour becomes alpha. */
struct image {
    int64_t height, width;
    int colours; /* 1 or 3 */
    bool has_alpha;
    int sample_bytes;       /* 1 or 2 */
    unsigned char *samples; /* row by row, pixel by pixel, the high byte first */

    /* What tells a viewer the colour space, the resolution and the orientation. It is carried from
     * a read to a write, and never applied. */
    struct png_unknown_chunk_t *chunks;
    int chunk_count;
};

/* The arena owns the image's arrays. Refuses as dataset_parse does. */
bool image_read(const char *bytes, size_t length, struct arena *arena, struct image *image,
                struct refusal *refusal);

/* The copy has samples of its own, and shares the chunks. */
bool image_copy(const struct image *image, struct arena *arena, struct image *copy,
                struct refusal *refusal);

/* Appends a PNG. Returns false if memory ran out. */
bool image_write(const struct image *image, struct text *out);

size_t image_row_bytes(const struct image *image);

/* Levels run from 0 to 1, and `pixel` counts row by row. Setting one clips and rounds it. */
double image_level(const struct image *image, int64_t pixel, int colour);
void image_set_level(const struct image *image, int64_t pixel, int colour, double level);

#endif
