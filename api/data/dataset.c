#include "api/data/dataset.h"

#include <stdlib.h>
#include <strings.h>

#include "api/data/gzip.h"
#include "api/data/preview.h"
#include "api/data/reading.h"
#include "api/data/table.h"
#include "api/members.h"

/* ---- Formats ---- */

static const char *unless_empty(const char *value)
{
    return *value ? value : NULL;
}

static bool read_csv(const struct reading *reading, struct dataset *dataset)
{
    const struct read_options *given = reading->options;
    const struct table_options options = {
        .delimiter = unless_empty(given->delimiter),
        .decimal = unless_empty(given->decimal),
        .encoding = unless_empty(given->encoding),
        .header = unless_empty(given->header),
        .dates = unless_empty(given->dates),
        .text = unless_empty(given->text),
    };
    double room = reading->arena->limit - reading->arena->used;
    dataset->table =
        table_read(reading->bytes, reading->length, &options,
                   room < (double)SIZE_MAX ? (size_t)room : SIZE_MAX, reading->refusal);
    if (!dataset->table)
        return false;
    dataset->rows = dataset->table->rows;
    dataset->cols = dataset->table->cols;
    return true;
}

static const struct format {
    const char *name;
    const char *alias;
    bool (*read)(const struct reading *reading, struct dataset *dataset);
} formats[] = {
    [FORMAT_CSV] = {"csv", "tsv", read_csv},
    [FORMAT_NPY] = {"npy", "numpy", read_npy},
    [FORMAT_LIBSVM] = {"libsvm", "svmlight", read_libsvm},
    [FORMAT_MTX] = {"mtx", "matrix_market", read_matrix_market},
    [FORMAT_PNG] = {"png", "image", read_png},
};

static bool choose_format(const struct reading *reading, enum file_format *format)
{
    const char *name = reading->options->format;
    if (!*name)
        return detect_format(reading, format);
    for (size_t f = 0; f < sizeof formats / sizeof *formats; f++) {
        *format = (enum file_format)f;
        if (!strcasecmp(name, formats[f].name) || !strcasecmp(name, formats[f].alias))
            return true;
    }
    return reading_refuse(reading, "the format is \"%s\"; give csv, npy, libsvm, mtx or png", name);
}

/* ---- Parsing ---- */

/* Points the reading at the unpacked bytes, which count against its memory. */
static bool unpack(struct reading *reading, size_t limit, struct text *unpacked)
{
    if (!gzip_unpack(reading->bytes, reading->length, limit, unpacked, reading->refusal)) {
        if (reading->refusal->status == 400)
            reading->refusal->status = 422;
        return false;
    }
    reading->bytes = unpacked->bytes;
    reading->length = unpacked->length;
    return arena_reserve(reading->arena, (double)unpacked->length);
}

struct dataset *dataset_parse(const char *bytes, size_t length, const struct read_options *options,
                              size_t max_memory, struct refusal *refusal)
{
    static const struct read_options no_options;
    struct dataset *dataset = calloc(1, sizeof *dataset);
    if (!dataset) {
        refuse_for_memory(refusal);
        return NULL;
    }
    atomic_init(&dataset->references, 1);
    dataset->arena.limit = (double)max_memory;

    struct reading reading = {bytes, length, options ? options : &no_options, &dataset->arena,
                              refusal};
    struct text unpacked = {0};
    bool good =
        (!is_gzip(bytes, length) || unpack(&reading, max_memory, &unpacked)) &&
        (reading.length || reading_refuse(&reading, "the file is empty; send its content")) &&
        choose_format(&reading, &dataset->format) &&
        formats[dataset->format].read(&reading, dataset);
    text_free(&unpacked);
    if (good)
        return dataset;
    dataset_release(dataset);
    return NULL;
}

/* ---- Sharing ---- */

struct dataset *dataset_retain(struct dataset *dataset)
{
    atomic_fetch_add(&dataset->references, 1);
    return dataset;
}

void dataset_release(struct dataset *dataset)
{
    if (!dataset || atomic_fetch_sub(&dataset->references, 1) > 1)
        return;
    table_free(dataset->table);
    arena_free(&dataset->arena);
    free(dataset);
}

bool dataset_is_shared(const struct dataset *dataset)
{
    return dataset->references > 1;
}

size_t dataset_size(const struct dataset *dataset)
{
    return sizeof *dataset + arena_size(&dataset->arena) +
           (dataset->table ? dataset->table->size : 0);
}

/* ---- The description ---- */

static void add_entry(struct text *out, const char *string)
{
    if (string) {
        separate(out);
        text_add_quoted(out, string);
    }
}

static void describe_table(const struct table *table, struct text *out)
{
    text_add(out, ",\"columns\":[");
    for (int64_t k = 0; k < table->cols; k++)
        add_entry(out, table->columns[k].name);
    text_add(out, "],\"types\":[");
    for (int64_t k = 0; k < table->cols; k++)
        add_entry(out, table->columns[k].form);
    text_add(out, "],\"warnings\":[");
    for (int i = 0; i < table->warning_count; i++)
        add_entry(out, table->warnings[i]);
    for (int64_t k = 0; k < table->cols; k++) {
        add_entry(out, table->columns[k].complaint);
        add_entry(out, table->columns[k].warning);
    }
    text_add(out, "]");
    table_preview(table, out);
}

void dataset_describe(const struct dataset *dataset, struct text *out)
{
    text_add(out, "\"format\":");
    text_add_quoted(out, formats[dataset->format].name);
    add_integers(out, "shape", (const int64_t[]){dataset->rows, dataset->cols},
                 dataset->is_vector ? 1 : 2);
    if (dataset->table)
        describe_table(dataset->table, out);
    else
        text_add(out, ",\"columns\":null");
    if (dataset->starts)
        add_integer(out, "nonzeros", dataset->starts[dataset->cols]);
    if (dataset->format == FORMAT_LIBSVM)
        add_integer(out, "first_index", dataset->first_index);
}
