/* Matrix Market, as Boisvert, Pozo and Remington define it: a banner, comments, a line of sizes,
 * and one entry a line. */
#include <inttypes.h>
#include <math.h>

#include "api/data/reading.h"
#include "api/data/words.h"

/* ---- The banner ---- */

enum { OBJECT, LAYOUT, FIELD, SYMMETRY, BANNER_WORDS };
enum { ARRAY, COORDINATE };
enum { PATTERN };
enum { GENERAL, SKEW };

/* A real matrix that is Hermitian is symmetric. */
static const struct banner_word {
    const char *role;
    const char *advice;
    const char *values[6];
} banner[BANNER_WORDS] = {
    [OBJECT] = {"the object", "matrix", {"matrix"}},
    [LAYOUT] = {"the format", "array or coordinate", {"array", "coordinate"}},
    [FIELD] = {"the field",
               "real, integer or pattern",
               {"pattern", "real", "double", "integer", "unsigned-integer"}},
    [SYMMETRY] = {"the symmetry",
                  "general, symmetric or skew-symmetric",
                  {"general", "skew-symmetric", "symmetric", "hermitian"}},
};

struct market {
    struct words words;
    int kind[BANNER_WORDS]; /* indices of the banner's values */
    int64_t rows, cols;
    int64_t count; /* of the entries in the file */
    int triangle;  /* the sign of row - column, once an entry off the diagonal has shown it */
};

static bool refuse_line(const struct words *words, const char *role, const char *cause)
{
    return word_refuse(words, (struct word){words->line_start, 0}, role, "%s", cause);
}

static bool read_banner_word(struct words *words, const struct banner_word *expected, int *kind)
{
    struct word word;
    words_next(words, &word);
    for (*kind = 0; expected->values[*kind]; ++*kind)
        if (word_is(word, expected->values[*kind]))
            return true;
    return word_refuse(words, word, expected->role, "%s; give %s",
                       word.length ? "is not one that riata reads" : "is missing",
                       expected->advice);
}

static bool read_banner(struct market *file)
{
    struct words *words = &file->words;
    if (!words_pass_banner(words))
        return reading_refuse(words->reading,
                              "the banner is missing; start the file with a line such as "
                              "%%%%MatrixMarket matrix coordinate real general");
    words->comment = '%';
    for (int i = 0; i < BANNER_WORDS; i++)
        if (!read_banner_word(words, &banner[i], &file->kind[i]))
            return false;
    return file->kind[LAYOUT] == COORDINATE || file->kind[FIELD] != PATTERN ||
           refuse_line(words, "the banner", "calls an array a pattern; give coordinate");
}

/* ---- Lines ---- */

static bool next_integer(struct words *words, const char *role, int64_t least, int64_t most,
                         int64_t *value)
{
    struct word word;
    words_next(words, &word);
    return word_integer(words, word, role, least, most, value);
}

static bool next_value(struct words *words, double *value)
{
    struct word word;
    words_next(words, &word);
    return word_number(words, word, "the value", value);
}

static bool end_line(struct words *words)
{
    struct word word;
    return !words_next(words, &word) ||
           word_refuse(words, word, "the word",
                       "is one more than the banner calls for; give one entry a line");
}

static int64_t array_entries(const struct market *file)
{
    int64_t n = file->cols;
    if (file->kind[SYMMETRY] == GENERAL)
        return file->rows * n;
    return file->kind[SYMMETRY] == SKEW ? n * (n - 1) / 2 : n * (n + 1) / 2;
}

/* The lines are counted before anything is allocated, so a false count costs nothing. */
static bool check_count(const struct market *file)
{
    int64_t found = 0;
    for (struct words words = file->words; words_next_line(&words);)
        found++;
    return found == file->count ||
           reading_refuse(file->words.reading,
                          "line %" PRId64 ": the sizes call for %" PRId64 " entries, but %" PRId64
                          " lines follow; send the whole file, with one entry a line, or correct "
                          "the sizes",
                          file->words.line, file->count, found);
}

static bool read_sizes(struct market *file)
{
    struct words *words = &file->words;
    if (!words_next_line(words))
        return reading_refuse(words->reading, "the file ends before its sizes; send all of it");
    if (!next_integer(words, "the count of rows", 1, LONGEST_SIDE, &file->rows) ||
        !next_integer(words, "the count of columns", 1, LONGEST_SIDE, &file->cols))
        return false;
    if (file->kind[SYMMETRY] != GENERAL && file->rows != file->cols)
        return refuse_line(words, "the shape", "is not square; correct it, or the symmetry");
    if (file->kind[LAYOUT] == ARRAY)
        file->count = array_entries(file);
    else if (!next_integer(words, "the count of entries", 0, INT64_C(1) << 53, &file->count))
        return false;
    return end_line(words) && check_count(file);
}

static double mirrored(const struct market *file, double value)
{
    return file->kind[SYMMETRY] == SKEW ? -value : value;
}

/* ---- Arrays: column by column, and of a symmetric one the lower triangle ---- */

static bool read_array(struct market *file, struct dataset *dataset)
{
    struct words *words = &file->words;
    const int64_t m = file->rows;
    const int symmetry = file->kind[SYMMETRY];
    double *values = reading_allocate(words->reading, (double)(m * file->cols), sizeof *values);
    dataset->values = values;
    for (int64_t k = 0; values && k < file->cols; k++) {
        int64_t i = symmetry == GENERAL ? 0 : k;
        if (symmetry == SKEW)
            values[i++ + k * m] = 0;
        for (; i < m; i++) {
            words_next_line(words);
            if (!next_value(words, &values[i + k * m]) || !end_line(words))
                return false;
            if (symmetry != GENERAL)
                values[k + i * m] = mirrored(file, values[i + k * m]);
        }
    }
    return values != NULL;
}

/* ---- Coordinates ---- */

static void add_entry(struct triplets *entries, int64_t row, int64_t column, double value)
{
    entries->place[ROW][entries->count] = (int32_t)(row - 1);
    entries->place[COLUMN][entries->count] = (int32_t)(column - 1);
    entries->values[entries->count++] = value;
}

/* Either triangle will do. Were both given, mirroring would double every entry. */
static bool add_mirror(struct market *file, struct triplets *entries, int64_t row, int64_t column,
                       double value)
{
    if (row == column)
        return file->kind[SYMMETRY] != SKEW || value == 0 ||
               refuse_line(&file->words, "the entry",
                           "lies on the diagonal of a skew-symmetric matrix; remove it");
    int triangle = row > column ? 1 : -1;
    if (file->triangle == -triangle)
        return refuse_line(&file->words, "the entry",
                           "lies across the diagonal from earlier ones; give one triangle, or "
                           "call the matrix general");
    file->triangle = triangle;
    add_entry(entries, column, row, mirrored(file, value));
    return true;
}

static bool read_entry(struct market *file, struct triplets *entries)
{
    struct words *words = &file->words;
    int64_t row, column;
    double value = 1;
    if (!next_integer(words, "the row", 1, file->rows, &row) ||
        !next_integer(words, "the column", 1, file->cols, &column) ||
        (file->kind[FIELD] != PATTERN && !next_value(words, &value)) || !end_line(words))
        return false;
    add_entry(entries, row, column, value);
    return file->kind[SYMMETRY] == GENERAL || add_mirror(file, entries, row, column, value);
}

static bool check_sums(const struct reading *reading, const struct dataset *dataset)
{
    for (int64_t k = 0; k < dataset->cols; k++)
        for (int64_t e = dataset->starts[k]; e < dataset->starts[k + 1]; e++)
            if (!isfinite(dataset->values[e]))
                return reading_refuse(reading,
                                      "the entries of row %d, column %" PRId64
                                      " sum to more than a double holds; rescale the data",
                                      dataset->indices[e] + 1, k + 1);
    return true;
}

static bool read_coordinates(struct market *file, struct dataset *dataset)
{
    const struct reading *reading = file->words.reading;
    struct triplets entries;
    int64_t most = file->kind[SYMMETRY] == GENERAL ? file->count : 2 * file->count;
    if (!triplets_allocate(&entries, most, reading->arena))
        return reading_refuse_size(reading);
    entries.count = 0;
    while (words_next_line(&file->words))
        if (!read_entry(file, &entries))
            return false;
    return reading_compress(reading, &entries, dataset) && check_sums(reading, dataset);
}

bool read_matrix_market(const struct reading *reading, struct dataset *dataset)
{
    struct market file = {0};
    if (!words_open(&file.words, reading, SIZE_MAX))
        return false;
    bool good = read_banner(&file) && read_sizes(&file);
    dataset->rows = file.rows;
    dataset->cols = file.cols;
    good = good && (file.kind[LAYOUT] == ARRAY ? read_array : read_coordinates)(&file, dataset);
    words_close(&file.words);
    return good;
}
