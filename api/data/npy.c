/* The data of a NumPy .npy file, as doubles. */
#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "api/data/npy_header.h"
#include "api/data/reading.h"

/* Rows are transposed this many at a time: two cache lines of each column. */
enum { BLOCK_ROWS = 16, LONGEST_ITEM = 16 };

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "items are put in little-endian order");

/* ---- Items ----
 * Each function takes an item's bytes in this machine's order. */

#define CAST_FROM(type)                                                                            \
    static double from_##type(const void *item)                                                    \
    {                                                                                              \
        type value;                                                                                \
        memcpy(&value, item, sizeof value);                                                        \
        return (double)value;                                                                      \
    }

CAST_FROM(int8_t)
CAST_FROM(int16_t)
CAST_FROM(int32_t)
CAST_FROM(int64_t)
CAST_FROM(uint8_t)
CAST_FROM(uint16_t)
CAST_FROM(uint32_t)
CAST_FROM(uint64_t)
CAST_FROM(float)
CAST_FROM(double)

static double from_bool(const void *item)
{
    return from_uint8_t(item) != 0;
}

/* 1 bit of sign, 5 of exponent with a bias of 15, and 10 of fraction. */
static double from_half(const void *item)
{
    int bits = (int)from_uint16_t(item);
    int exponent = bits >> 10 & 0x1F;
    int fraction = bits & 0x3FF;
    double size = exponent ? ldexp(0x400 + fraction, exponent - 25) : ldexp(fraction, -24);
    if (exponent == 0x1F)
        size = fraction ? NAN : INFINITY;
    return bits >> 15 ? -size : size;
}

/* ---- Long doubles ----
 * "f16" names what the writer's C compiler has: the 80 bits of x87 and 48 of any value, or IEEE's
 * 128 bits, as on ARM. Both have a sign and 15 bits of exponent, so the data must tell them
 * apart. */

enum { WIDE_BIAS = 0x3FFF, WIDE_TOP = 0x7FFF };

struct wide {
    uint64_t significand; /* whose top bit stands before the point */
    uint16_t head;        /* the sign and the exponent */
};

static struct wide x87_parts(const void *item)
{
    struct wide wide;
    memcpy(&wide.significand, item, 8);
    memcpy(&wide.head, (const char *)item + 8, 2);
    return wide;
}

static double from_wide(struct wide wide)
{
    int exponent = wide.head & WIDE_TOP;
    double size = ldexp((double)wide.significand, exponent - WIDE_BIAS - 63);
    if (exponent == WIDE_TOP && wide.significand << 1)
        size = NAN;
    return wide.head >> 15 ? -size : size;
}

static double from_x87(const void *item)
{
    return from_wide(x87_parts(item));
}

static double from_quadruple(const void *item)
{
    struct wide wide = x87_parts((const char *)item + 6);
    /* The bits that are cut off still break a tie in the rounding. */
    bool is_cut = (wide.significand & 1) || memcmp(item, "\0\0\0\0\0", 6);
    wide.significand = UINT64_C(1) << 63 | wide.significand >> 1 | is_cut;
    return from_wide(wide);
}

/* ---- Types ---- */

static const struct type {
    const char *name;
    size_t size;
    double (*convert)(const void *item);
} types[] = {
    {"f8", 8, from_double},   {"f4", 4, from_float},       {"f2", 2, from_half},
    {"f12", 12, from_x87},    {"f16", 16, from_quadruple}, {"b1", 1, from_bool},
    {"i1", 1, from_int8_t},   {"i2", 2, from_int16_t},     {"i4", 4, from_int32_t},
    {"i8", 8, from_int64_t},  {"u1", 1, from_uint8_t},     {"u2", 2, from_uint16_t},
    {"u4", 4, from_uint32_t}, {"u8", 8, from_uint64_t},
};

static const struct {
    const char *letters;
    const char *cause;
} unreal_types[] = {
    {"O", "pickled Python objects; save it after astype(float), or a sparse matrix as Matrix "
          "Market"},
    {"c", "complex numbers; save their real part or their modulus"},
    {"SUa", "text; save it after astype(float), or a table as CSV"},
    {"Mm", "dates or durations; save them as numbers of days or seconds"},
};

struct items {
    const char *bytes;
    struct type type;
    bool is_swapped;
};

static bool find_type(const struct reading *reading, const char *given, struct items *items)
{
    const char *name = given + (*given && strchr("<>|=", *given));
    items->is_swapped = *given == '>';
    for (size_t t = 0; t < sizeof types / sizeof *types; t++) {
        items->type = types[t];
        if (!strcmp(name, types[t].name))
            return true;
    }
    for (size_t t = 0; *name && t < sizeof unreal_types / sizeof *unreal_types; t++)
        if (strchr(unreal_types[t].letters, *name))
            return reading_refuse(reading, "the array holds %s", unreal_types[t].cause);
    return reading_refuse(reading, "the array has the type \"%s\"; save it after astype(float)",
                          given);
}

/* Returns the item in this machine's order, for which it may use `room`. */
static const char *item_at(const struct items *items, int64_t index, char room[LONGEST_ITEM])
{
    const size_t size = items->type.size;
    const char *item = items->bytes + (size_t)index * size;
    if (!items->is_swapped)
        return item;
    for (size_t i = 0; i < size; i++)
        room[i] = item[size - 1 - i];
    return room;
}

/* x87 spells out the bit before the point, and some number of real data suits a double. */
static bool are_x87(const struct items *items, int64_t count)
{
    bool is_plausible = false;
    char room[LONGEST_ITEM];
    for (int64_t i = 0; i < count; i++) {
        struct wide wide = x87_parts(item_at(items, i, room));
        int exponent = wide.head & WIDE_TOP;
        if ((exponent != 0) != (wide.significand >> 63))
            return false;
        is_plausible |= exponent == WIDE_TOP || isnormal(from_wide(wide));
    }
    return is_plausible;
}

/* ---- The array ---- */

static bool check_shape(const struct reading *reading, const struct npy_header *header, size_t size)
{
    const int64_t m = header->shape[0], n = header->shape[1];
    if (header->dimensions < 1 || header->dimensions > 2)
        return reading_refuse(reading,
                              "the array has %d dimensions; reshape it to a vector or a matrix",
                              header->dimensions);
    if (m < 1 || n < 1 || m > LONGEST_SIDE || n > LONGEST_SIDE)
        return reading_refuse(
            reading, "the array has %" PRId64 " rows and %" PRId64 " columns; give 1 to %d of each",
            m, n, LONGEST_SIDE);
    double wanted = (double)m * (double)n * (double)size;
    size_t found = reading->length - header->length;
    return wanted == (double)found ||
           reading_refuse(reading,
                          "the npy header calls for %.0f bytes of data, but %zu follow; %s", wanted,
                          found,
                          wanted > (double)found ? "send the whole file, as with curl --data-binary"
                                                 : "save one array to a file");
}

static void convert(const struct items *items, int64_t m, int64_t n, double *values)
{
    char room[LONGEST_ITEM];
    for (int64_t first = 0; first < m; first += BLOCK_ROWS) {
        int64_t last = first + BLOCK_ROWS < m ? first + BLOCK_ROWS : m;
        for (int64_t k = 0; k < n; k++)
            for (int64_t i = first; i < last; i++)
                values[i + k * m] = items->type.convert(item_at(items, i * n + k, room));
    }
}

static bool check_finite(const struct reading *reading, const struct dataset *dataset)
{
    const int64_t m = dataset->rows;
    for (int64_t e = 0; e < m * dataset->cols; e++)
        if (!isfinite(dataset->values[e]))
            return reading_refuse(reading,
                                  "row %" PRId64 ", column %" PRId64
                                  " (from 0) is %s; replace it, or drop that row",
                                  e % m, e / m, isnan(dataset->values[e]) ? "NaN" : "infinite");
    return true;
}

bool read_npy(const struct reading *reading, struct dataset *dataset)
{
    struct npy_header header;
    struct items items;
    if (!npy_header_read(reading, &header) || !find_type(reading, header.type, &items) ||
        !check_shape(reading, &header, items.type.size))
        return false;
    const int64_t m = header.shape[0], n = header.shape[1];
    double *values = reading_allocate(reading, (double)(m * n), sizeof *values);
    if (!values)
        return false;
    items.bytes = reading->bytes + header.length;
    if (items.type.convert == from_quadruple && are_x87(&items, m * n))
        items.type.convert = from_x87;
    if (header.is_by_column) /* as one long column, which needs no transposing */
        convert(&items, m * n, 1, values);
    else
        convert(&items, m, n, values);
    dataset->rows = m;
    dataset->cols = n;
    dataset->is_vector = header.dimensions == 1;
    dataset->values = values;
    return check_finite(reading, dataset);
}
