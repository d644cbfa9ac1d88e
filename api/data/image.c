#include "api/data/image.h"

#include <math.h>
#include <png.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api/data/reading.h"

enum {
    DEFLATE_RATIO = 1032, /* the most by which deflate can shrink */
    MOST_CHUNKS = 16,     /* of those carried, each of which libpng holds to 8 MB */
    NAME_BYTES = 5,
};

static const png_byte carried[] = "iCCP\0sRGB\0gAMA\0cHRM\0cICP\0pHYs\0eXIf";

/* ---- Samples ---- */

static size_t pixel_bytes(const struct image *image)
{
    return (size_t)(image->colours + image->has_alpha) * (size_t)image->sample_bytes;
}

size_t image_row_bytes(const struct image *image)
{
    return (size_t)image->width * pixel_bytes(image);
}

static unsigned char *sample_at(const struct image *image, int64_t pixel, int colour)
{
    return image->samples + (size_t)pixel * pixel_bytes(image) +
           (size_t)colour * (size_t)image->sample_bytes;
}

static double white(const struct image *image)
{
    return image->sample_bytes == 2 ? UINT16_MAX : UINT8_MAX;
}

static int sample_value(const struct image *image, int64_t pixel, int colour)
{
    const unsigned char *sample = sample_at(image, pixel, colour);
    return image->sample_bytes == 2 ? sample[0] << 8 | sample[1] : sample[0];
}

double image_level(const struct image *image, int64_t pixel, int colour)
{
    return sample_value(image, pixel, colour) / white(image);
}

void image_set_level(const struct image *image, int64_t pixel, int colour, double level)
{
    long value = lround(fmin(fmax(level, 0), 1) * white(image));
    unsigned char *sample = sample_at(image, pixel, colour);
    sample[0] = (unsigned char)(value >> 8);
    sample[image->sample_bytes - 1] = (unsigned char)value;
}

/* ---- libpng's callbacks ----
 * It reports a fault by a long jump, so whatever outlives one is kept in this struct. */

struct codec {
    png_structp png;
    png_infop info;
    const char *at, *end; /* of what is left to read */
    bool lacks_memory;
    char fault[120];
};

static void on_error(png_structp png, png_const_charp message)
{
    struct codec *codec = png_get_error_ptr(png);
    snprintf(codec->fault, sizeof codec->fault, "%s", message);
    png_longjmp(png, 1);
}

static void on_warning(png_structp png, png_const_charp message)
{
    (void)png;
    (void)message;
}

static png_voidp allocate(png_structp png, png_alloc_size_t size)
{
    struct codec *codec = png_get_mem_ptr(png);
    void *memory = malloc(size);
    codec->lacks_memory |= !memory;
    return memory;
}

static void take_bytes(png_structp png, png_bytep out, size_t length)
{
    struct codec *codec = png_get_io_ptr(png);
    if (length > (size_t)(codec->end - codec->at))
        png_error(png, "it is cut short");
    memcpy(out, codec->at, length);
    codec->at += length;
}

static void add_bytes(png_structp png, png_bytep bytes, size_t length)
{
    text_append(png_get_io_ptr(png), (const char *)bytes, length);
}

static void flush_nothing(png_structp png)
{
    (void)png;
}

/* ---- Reading ---- */

/* No other chunk is looked into, so no text or profile is ever unpacked. */
static void limit_chunks(png_structp png)
{
    png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, NULL, -1);
    png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_ALWAYS, carried, sizeof carried / NAME_BYTES);
    png_set_chunk_cache_max(png, MOST_CHUNKS);
}

static bool read_shape(const struct reading *reading, struct codec *codec, struct image *image)
{
    png_structp png = codec->png;
    png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX); /* ours has a clearer message */
    png_read_info(png, codec->info);
    int type = png_get_color_type(png, codec->info);
    *image = (struct image){
        .height = png_get_image_height(png, codec->info),
        .width = png_get_image_width(png, codec->info),
        .colours = type & PNG_COLOR_MASK_COLOR ? 3 : 1,
        .has_alpha = type & PNG_COLOR_MASK_ALPHA || png_get_valid(png, codec->info, PNG_INFO_tRNS),
        .sample_bytes = png_get_bit_depth(png, codec->info) == 16 ? 2 : 1,
    };
    if (image->height > LONGEST_IMAGE_SIDE || image->width > LONGEST_IMAGE_SIDE)
        return reading_refuse(reading, "a side of the image passes %d pixels; crop it",
                              LONGEST_IMAGE_SIDE);
    if (png_get_rowbytes(png, codec->info) * (size_t)image->height / DEFLATE_RATIO >
        reading->length)
        png_error(png, "it is too short for its width and height");
    return true;
}

static bool read_samples(const struct reading *reading, struct codec *codec, struct image *image)
{
    const size_t row_bytes = image_row_bytes(image);
    if (!(image->samples = reading_allocate(reading, (double)image->height, row_bytes)))
        return false;
    png_set_expand(codec->png);
    int passes = png_set_interlace_handling(codec->png);
    png_read_update_info(codec->png, codec->info);
    if (png_get_rowbytes(codec->png, codec->info) != row_bytes)
        png_error(codec->png, "its chunks disagree");
    for (int pass = 0; pass < passes; pass++)
        for (int64_t i = 0; i < image->height; i++)
            png_read_row(codec->png, image->samples + (size_t)i * row_bytes, NULL);
    png_read_end(codec->png, codec->info);
    return true;
}

static bool copy_chunks(const struct reading *reading, struct codec *codec, struct image *image)
{
    png_unknown_chunkp chunks;
    image->chunk_count = png_get_unknown_chunks(codec->png, codec->info, &chunks);
    image->chunks = reading_allocate(reading, image->chunk_count, sizeof *chunks);
    for (int c = 0; image->chunks && c < image->chunk_count; c++) {
        png_unknown_chunk *copy = &image->chunks[c];
        *copy = chunks[c];
        if (!(copy->data = reading_allocate(reading, (double)copy->size, 1)))
            return false;
        if (copy->size)
            memcpy(copy->data, chunks[c].data, copy->size);
    }
    return image->chunks != NULL;
}

static bool decode(const struct reading *reading, struct codec *codec, struct image *image)
{
    if (setjmp(png_jmpbuf(codec->png)))
        return reading_refuse(reading,
                              "byte %td: the PNG is damaged: %s; send the whole file, as with curl "
                              "--data-binary, or save it again",
                              codec->at - reading->bytes, codec->fault);
    png_set_read_fn(codec->png, codec, take_bytes);
    limit_chunks(codec->png);
    return read_shape(reading, codec, image) && read_samples(reading, codec, image) &&
           copy_chunks(reading, codec, image);
}

static bool read_image(const struct reading *reading, struct image *image)
{
    struct codec codec = {.at = reading->bytes, .end = reading->bytes + reading->length};
    codec.png = png_create_read_struct_2(PNG_LIBPNG_VER_STRING, &codec, on_error, on_warning,
                                         &codec, allocate, NULL);
    codec.info = png_create_info_struct(codec.png);
    bool good = codec.info && decode(reading, &codec, image);
    png_destroy_read_struct(&codec.png, &codec.info, NULL);
    if (codec.lacks_memory)
        refuse_for_memory(reading->refusal);
    return good && !codec.lacks_memory;
}

bool image_read(const char *bytes, size_t length, struct arena *arena, struct image *image,
                struct refusal *refusal)
{
    const struct reading reading = {bytes, length, NULL, arena, refusal};
    enum file_format format;
    return detect_format(&reading, &format) &&
           (format == FORMAT_PNG || reading_refuse(&reading, "the file is no PNG; convert it")) &&
           read_image(&reading, image);
}

bool image_copy(const struct image *image, struct arena *arena, struct image *copy,
                struct refusal *refusal)
{
    const struct reading reading = {.arena = arena, .refusal = refusal};
    *copy = *image;
    copy->samples = reading_allocate(&reading, (double)image->height, image_row_bytes(image));
    if (copy->samples)
        memcpy(copy->samples, image->samples, (size_t)image->height * image_row_bytes(image));
    return copy->samples != NULL;
}

/* The luma of ITU-R BT.601, summed in integers so that a grey pixel keeps its level exactly. */
static double grey_level(const struct image *image, int64_t pixel)
{
    if (image->colours == 1)
        return image_level(image, pixel, 0);
    return (299 * sample_value(image, pixel, 0) + 587 * sample_value(image, pixel, 1) +
            114 * sample_value(image, pixel, 2)) /
           (1000 * white(image));
}

bool read_png(const struct reading *reading, struct dataset *dataset)
{
    struct image image = {0};
    if (!read_image(reading, &image))
        return false;
    const int64_t m = image.height, n = image.width;
    double *values = reading_allocate(reading, (double)(m * n), sizeof *values);
    for (int64_t k = 0; values && k < n; k++)
        for (int64_t i = 0; i < m; i++)
            values[i + k * m] = grey_level(&image, i * n + k);
    arena_release(reading->arena, image.samples);
    dataset->rows = m;
    dataset->cols = n;
    dataset->values = values;
    return values != NULL;
}

/* ---- Writing ---- */

static bool encode(struct codec *codec, const struct image *image, struct text *out)
{
    png_structp png = codec->png;
    if (setjmp(png_jmpbuf(png)))
        return false;
    png_set_write_fn(png, out, add_bytes, flush_nothing);
    png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
    png_set_IHDR(png, codec->info, (png_uint_32)image->width, (png_uint_32)image->height,
                 8 * image->sample_bytes,
                 (image->colours == 3 ? PNG_COLOR_MASK_COLOR : 0) |
                     (image->has_alpha ? PNG_COLOR_MASK_ALPHA : 0),
                 PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    png_write_info(png, codec->info);
    for (int c = 0; c < image->chunk_count; c++)
        png_write_chunk(png, image->chunks[c].name, image->chunks[c].data, image->chunks[c].size);
    for (int64_t i = 0; i < image->height; i++)
        png_write_row(png, image->samples + (size_t)i * image_row_bytes(image));
    png_write_end(png, NULL);
    return true;
}

bool image_write(const struct image *image, struct text *out)
{
    struct codec codec = {0};
    codec.png = png_create_write_struct(PNG_LIBPNG_VER_STRING, &codec, on_error, on_warning);
    codec.info = png_create_info_struct(codec.png);
    bool good = codec.info && encode(&codec, image, out);
    png_destroy_write_struct(&codec.png, &codec.info);
    return good && !out->failed;
}
