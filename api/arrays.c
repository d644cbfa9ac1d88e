#include "api/arrays.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "api/borrow.h"
#include "api/fields.h"
#include "api/inputs.h"
#include "api/number.h"
#include "api/scan.h"

/* Rows are transposed this many at a time: two cache lines of each column. */
enum { BLOCK_ROWS = 16 };

/* ---- One array of numbers ----
 * The refusals here suit text that is JSON. If it is not, document_read replaces them. */

/* The entries of the array at `at`, provided that it holds no array, object or string. */
static int64_t count_entries(const char *at)
{
    const char *end = strchrnul(at, ']');
    int64_t count = skip_space(at + 1) < end;
    for (; at < end; at++)
        count += *at == ',';
    return count;
}

static const char *kind_at(const char *at)
{
    switch (*at) {
    case '"':
        return "a string";
    case '[':
        return "an array";
    case '{':
        return "an object";
    case 't':
    case 'f':
        return "true or false";
    case 'n':
        return "null";
    default:
        return "a number";
    }
}

static bool refuse_entry(const struct node *array, int64_t index, const char *at)
{
    struct node entry = node_entry(array, index);
    double value;
    if (number_read(at, array->document->end, &value))
        return node_refuse(&entry, "is too large for a double; rescale the data");
    return node_refuse(&entry, "is %s; give a number%s", kind_at(at),
                       *at == 'n' ? ", or drop the rows with missing values" : "");
}

/* Reads the array at `start` into the `count` places at `out`, and returns its end. A null entry
 * becomes `none`, unless that is NaN. Returns NULL if the array is refused. */
static const char *read_entries(const struct node *array, const char *start, int64_t count,
                                double none, double *out)
{
    const char *text_end = array->document->end;
    const char *at = count ? start : skip_space(start + 1);
    int64_t i = 0;
    for (; i < count && (i == 0 || *at == ','); i++) {
        at = skip_space(at + 1);
        const char *end = number_read(at, text_end, &out[i]);
        if (!end && !isnan(none) && strncmp(at, "null", strlen("null")) == 0) {
            out[i] = none;
            end = at + strlen("null");
        } else if (!end && *at == ']') {
            break;
        } else if (!end || isinf(out[i])) {
            refuse_entry(array, i, at);
            return NULL;
        }
        at = skip_space(end);
    }
    if (i == count && *at == ']')
        return at + 1;
    node_refuse(array,
                "has length %" PRId64 ", but the first row has %" PRId64
                "; give every row the same length",
                count_entries(start), count);
    return NULL;
}

/* ---- Vectors ---- */

static double *read_array(const struct node *node, double none, int64_t *count)
{
    if (!cJSON_IsArray(node->json)) {
        node_refuse_kind(node, "an array of numbers, or {\"dataset\": ID}");
        return NULL;
    }
    size_t length;
    const char *text = node_array_text(node, &length);
    *count = count_entries(text);
    double *values = node_allocate(node, *count, sizeof *values);
    return values && read_entries(node, text, *count, none, values) ? values : NULL;
}

double *read_numbers(const struct node *node, int64_t *count)
{
    if (!is_dataset_reference(node))
        return read_array(node, NAN, count);
    const double *borrowed = borrow_vector(node, count);
    double *values = borrowed ? node_allocate(node, *count, sizeof *values) : NULL;
    return values ? memcpy(values, borrowed, (size_t)*count * sizeof *values) : NULL;
}

static bool read_sized(const struct node *node, struct extent extent, double none,
                       const double **values)
{
    if (!node->json)
        return true;
    int64_t count;
    *values =
        is_dataset_reference(node) ? borrow_vector(node, &count) : read_array(node, none, &count);
    if (!*values)
        return false;
    return count == extent.count ||
           node_refuse(node, "has length %" PRId64 "; give %" PRId64 ", one entry for each %s",
                       count, extent.count, extent.each);
}

bool read_vector(const struct node *node, struct extent extent, const double **values)
{
    return read_sized(node, extent, NAN, values);
}

bool read_bounds(const struct node *node, struct extent extent, double none, const double **values)
{
    if (cJSON_IsString(node->json) || cJSON_IsBool(node->json))
        return node_refuse_kind(node, "a number, or an array in which null is no bound");
    if (!cJSON_IsNumber(node->json))
        return read_sized(node, extent, none, values);
    double bound;
    if (!read_number(node, &bound))
        return false;
    double *bounds = node_allocate(node, extent.count, sizeof *bounds);
    for (int64_t k = 0; bounds && k < extent.count; k++)
        bounds[k] = bound;
    *values = bounds;
    return bounds != NULL;
}

/* ---- Arrays of rows ---- */

static bool expect_row(const struct rows *rows)
{
    if (*rows->at == '[')
        return true;
    struct node row = node_entry(rows->node, rows->next);
    return node_refuse(&row, "is %s; give each row as an array, as in [[1], [2]] for one column",
                       kind_at(rows->at));
}

/* Reads the next row. `rows->count` counts every opening bracket, so no row lies past it. */
static bool read_row(struct rows *rows, double *out)
{
    struct node row = node_entry(rows->node, rows->next++);
    const char *end = read_entries(&row, rows->at, rows->length, NAN, out);
    if (!end)
        return false;
    end = skip_space(end);
    if (*end == ']' && rows->next == rows->count)
        return true;
    if (*end != ',')
        return node_refuse(&row, "lacks the comma after it; add one");
    rows->at = skip_space(end + 1);
    return expect_row(rows);
}

static bool read_rows(struct rows *rows, int64_t count, double *out)
{
    for (int64_t i = 0; i < count; i++)
        if (!read_row(rows, out + i * rows->length))
            return false;
    return true;
}

/* Names the first bad row of a text too short for its shape, without allocating that shape. */
static bool refuse_ragged(struct rows *rows)
{
    double *row = node_allocate(rows->node, rows->length, sizeof *row);
    bool good = row != NULL;
    while (good)
        good = read_row(rows, row);
    return false;
}

bool rows_open(const struct node *node, struct rows *rows)
{
    size_t length;
    const char *text = node_array_text(node, &length);
    const char *end = text + length;
    *rows = (struct rows){.node = node, .at = skip_space(text + 1)};
    if (*rows->at == ']')
        return node_refuse(node, "is empty; give at least one row");
    if (!expect_row(rows))
        return false;
    rows->length = count_entries(rows->at);
    if (rows->length == 0) {
        struct node row = node_entry(node, 0);
        return node_refuse(&row, "is empty; give at least one column");
    }
    for (const char *at = rows->at; at; at = memchr(at + 1, '[', (size_t)(end - at - 1)))
        rows->count++;
    /* Each number takes a digit, and a comma or a bracket. */
    return rows->count <= (int64_t)length / 2 / rows->length || refuse_ragged(rows);
}

double *rows_read_by_row(struct rows *rows)
{
    double *values = node_allocate(rows->node, rows->count * rows->length, sizeof *values);
    return values && read_rows(rows, rows->count, values) ? values : NULL;
}

double *rows_read_by_column(struct rows *rows)
{
    const int64_t m = rows->count;
    const int64_t n = rows->length;
    /* The block stays a small part of the matrix, however few the rows. */
    const int64_t step = m < 4 * BLOCK_ROWS ? (m + 3) / 4 : BLOCK_ROWS;
    double *values = node_allocate(rows->node, m * n, sizeof *values);
    double *block = values ? node_allocate(rows->node, step * n, sizeof *block) : NULL;
    if (!block)
        return NULL;
    for (int64_t first = 0; first < m; first += step) {
        int64_t height = m - first < step ? m - first : step;
        if (!read_rows(rows, height, block))
            return NULL;
        for (int64_t k = 0; k < n; k++)
            for (int64_t i = 0; i < height; i++)
                values[first + i + k * m] = block[i * n + k];
    }
    arena_release(rows->node->document->arena, block);
    return values;
}
