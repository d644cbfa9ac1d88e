/* After the magic, the version and its own length, the header is a Python literal:
 * {'descr': '<f8', 'fortran_order': False, 'shape': (442, 10), } */
#include "api/data/npy_header.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

static const char magic[] = "\x93NUMPY";
enum { MAGIC_LENGTH = sizeof magic - 1, VERSION_END = MAGIC_LENGTH + 2, ALIGNMENT = 64 };

/* ---- Python's tokens ---- */

struct literal {
    const char *at, *end;
};

static void skip_blanks(struct literal *literal)
{
    while (literal->at < literal->end && *literal->at && strchr(" \t\r\n", *literal->at))
        literal->at++;
}

static bool take(struct literal *literal, const char *token)
{
    skip_blanks(literal);
    size_t length = strlen(token);
    if ((size_t)(literal->end - literal->at) < length || memcmp(literal->at, token, length))
        return false;
    literal->at += length;
    return true;
}

static bool take_string(struct literal *literal, char *out, size_t size)
{
    if (!take(literal, "'") && !take(literal, "\""))
        return false;
    const char *close = memchr(literal->at, literal->at[-1], (size_t)(literal->end - literal->at));
    if (!close || (size_t)(close - literal->at) >= size)
        return false;
    *(char *)mempcpy(out, literal->at, (size_t)(close - literal->at)) = '\0';
    literal->at = close + 1;
    return true;
}

static bool take_side(struct literal *literal, int64_t *side)
{
    const int64_t most = INT64_C(1) << 62;
    skip_blanks(literal);
    const char *first = literal->at;
    for (*side = 0; literal->at < literal->end && *literal->at >= '0' && *literal->at <= '9';) {
        *side = *side < most / 10 ? *side * 10 + (*literal->at - '0') : most;
        literal->at++;
    }
    if (literal->at == first)
        return false;
    take(literal, "L"); /* Python 2 marks its long integers */
    return true;
}

/* ---- The three members ---- */

static bool take_type(struct literal *literal, struct npy_header *header)
{
    return take_string(literal, header->type, sizeof header->type);
}

static bool take_order(struct literal *literal, struct npy_header *header)
{
    header->is_by_column = take(literal, "True");
    return header->is_by_column || take(literal, "False");
}

static bool take_shape(struct literal *literal, struct npy_header *header)
{
    if (!take(literal, "("))
        return false;
    for (int64_t side; take_side(literal, &side);) {
        if (header->dimensions < 2)
            header->shape[header->dimensions] = side;
        header->dimensions++;
        if (!take(literal, ","))
            break;
    }
    return take(literal, ")");
}

static const struct member {
    const char *key;
    bool (*take)(struct literal *literal, struct npy_header *header);
} members[] = {{"descr", take_type}, {"fortran_order", take_order}, {"shape", take_shape}};
enum { MEMBER_COUNT = sizeof members / sizeof *members };

/* Each member comes once, in any order. */
static bool take_dictionary(struct literal *literal, struct npy_header *header)
{
    bool is_seen[MEMBER_COUNT] = {false};
    for (int i = 0; i < MEMBER_COUNT; i++) {
        char key[sizeof "fortran_order"];
        if (!take(literal, i ? "," : "{") || !take_string(literal, key, sizeof key))
            return false;
        int m = 0;
        while (m < MEMBER_COUNT && (is_seen[m] || strcmp(key, members[m].key)))
            m++;
        if (m == MEMBER_COUNT || !take(literal, ":") || !members[m].take(literal, header))
            return false;
        is_seen[m] = true;
    }
    take(literal, ",");
    return take(literal, "}");
}

/* ---- The header ---- */

static bool find_literal(const struct reading *reading, struct literal *literal)
{
    const unsigned char *bytes = (const unsigned char *)reading->bytes;
    if (reading->length < VERSION_END || memcmp(bytes, magic, MAGIC_LENGTH))
        return reading_refuse(reading, "the file does not start as npy; write it with numpy.save");
    int version = bytes[MAGIC_LENGTH];
    if (version < 1 || version > 3)
        return reading_refuse(reading, "the npy file has version %d; save it as 1, 2 or 3",
                              version);
    size_t start = VERSION_END + (version == 1 ? 2 : 4);
    size_t length = 0;
    for (size_t i = start; start <= reading->length && i > VERSION_END; i--)
        length = length << 8 | bytes[i - 1];
    if (start + length > reading->length)
        return reading_refuse(reading, "the npy file ends inside its header; send all of it");
    *literal = (struct literal){reading->bytes + start, reading->bytes + start + length};
    return true;
}

bool npy_header_read(const struct reading *reading, struct npy_header *header)
{
    struct literal literal = {0};
    if (!find_literal(reading, &literal))
        return false;
    *header =
        (struct npy_header){.shape = {1, 1}, .length = (size_t)(literal.end - reading->bytes)};
    if (take_dictionary(&literal, header))
        return true;
    if (take(&literal, "[("))
        return reading_refuse(reading, "the npy file holds records; save a plain array, as from "
                                       "structured_to_unstructured, or a table as CSV");
    return reading_refuse(reading,
                          "byte %td: the npy header is malformed; write it with numpy.save",
                          literal.at - reading->bytes);
}

void npy_header_write(const int64_t *shape, int dimensions, struct text *out)
{
    enum { LENGTH = 2 * ALIGNMENT, START = VERSION_END + 2 };
    char second[24] = "";
    if (dimensions == 2)
        snprintf(second, sizeof second, " %" PRId64, shape[1]);
    char header[LENGTH];
    memcpy(mempcpy(header, magic, MAGIC_LENGTH), (const char[]){1, 0, LENGTH - START, 0}, 4);
    int end =
        START + snprintf(header + START, LENGTH - START,
                         "{'descr': '<f8', 'fortran_order': False, 'shape': (%" PRId64 ",%s), }",
                         shape[0], second);
    memset(header + end, ' ', (size_t)(LENGTH - end));
    header[LENGTH - 1] = '\n';
    text_append(out, header, LENGTH);
}
