/* LIBSVM, also called SVMlight: a line is `label [qid:N] index:value ... [# comment]`. */
#include <stdlib.h>
#include <string.h>

#include "api/data/reading.h"
#include "api/data/words.h"

struct libsvm {
    struct words words;
    int64_t least_index;     /* that the options allow */
    int64_t lowest, highest; /* of the indices met */
    double *labels;
    int64_t rows;
    struct triplets entries; /* whose columns are the file's indices */
};

static bool read_first_index(const struct reading *reading, int64_t *least_index)
{
    const char *given = reading->options->first_index;
    *least_index = !strcmp(given, "1");
    return !*given || *least_index || !strcmp(given, "0") ||
           reading_refuse(reading, "the option first_index is \"%s\"; give 0 or 1", given);
}

/* Each entry has a colon, so their count bounds the entries. */
static bool allocate(struct libsvm *file)
{
    const struct reading *reading = file->words.reading;
    int64_t colons = 0;
    for (const char *at = file->words.at; at < file->words.end; at++)
        colons += *at == ':';
    int64_t rows = 0;
    for (struct words words = file->words; words_next_line(&words);)
        rows++;
    if (rows > LONGEST_SIDE)
        return reading_refuse(reading, "the file has more than %d rows; send fewer", LONGEST_SIDE);
    if (!triplets_allocate(&file->entries, colons, reading->arena))
        return reading_refuse_size(reading);
    file->entries.count = 0;
    file->labels = reading_allocate(reading, (double)rows, sizeof *file->labels);
    return file->labels != NULL;
}

/* ---- A line ---- */

static bool read_label(struct words *words, double *label)
{
    struct word word;
    words_next(words, &word);
    if (memchr(word.at, ':', word.length))
        return word_refuse(words, word, "the feature",
                           "stands where the label should; start each line with one, be it 0");
    if (memchr(word.at, ',', word.length))
        return word_refuse(words, word, "the label",
                           "has a comma; give one label a line, with a decimal point");
    return word_number(words, word, "the label", label);
}

static bool read_feature(struct libsvm *file, struct word word)
{
    const struct words *words = &file->words;
    struct triplets *entries = &file->entries;
    struct word index_word, value_word;
    if (!word_split(word, ':', &index_word, &value_word))
        return word_refuse(words, word, "the feature",
                           "has no colon; write index:value, without spaces");
    int64_t index;
    if (word_is(index_word, "qid")) /* groups rows for ranking, which no loss of ours does */
        return true;
    if (!word_integer(words, index_word, "the index", file->least_index, LONGEST_SIDE - 1,
                      &index) ||
        !word_number(words, value_word, "the value", &entries->values[entries->count]))
        return false;
    entries->place[ROW][entries->count] = (int32_t)file->rows;
    entries->place[COLUMN][entries->count++] = (int32_t)index;
    file->lowest = index < file->lowest ? index : file->lowest;
    file->highest = index > file->highest ? index : file->highest;
    return true;
}

static int compare_indices(const void *a, const void *b)
{
    return *(const int32_t *)a - *(const int32_t *)b;
}

/* `line` stands after the label of a line that was read without fault. */
static bool refuse_repeated(struct words line, int32_t repeated)
{
    struct word word, index_word = {line.at, 0}, value_word;
    for (int seen = 0; seen < 2 && words_next(&line, &word);) {
        double index;
        seen += word_split(word, ':', &index_word, &value_word) && !word_is(index_word, "qid") &&
                word_number(&line, index_word, "the index", &index) && index == repeated;
    }
    return word_refuse(&line, index_word, "the index",
                       "comes twice in this line; keep one, or break the line");
}

/* Indices may come in any order, but a repeated one is more likely two lines run together than a
 * sum. */
static bool check_distinct(const struct words *line, const int32_t *indices, int64_t count)
{
    int64_t rising = 1;
    while (rising < count && indices[rising] > indices[rising - 1])
        rising++;
    if (rising >= count)
        return true;
    int32_t *sorted = reading_allocate(line->reading, (double)count, sizeof *sorted);
    if (!sorted)
        return false;
    memcpy(sorted, indices, (size_t)count * sizeof *sorted);
    qsort(sorted, (size_t)count, sizeof *sorted, compare_indices);
    bool good = true;
    for (int64_t i = 1; good && i < count; i++)
        good = sorted[i] != sorted[i - 1] || refuse_repeated(*line, sorted[i]);
    arena_release(line->reading->arena, sorted);
    return good;
}

static bool read_line(struct libsvm *file)
{
    if (!read_label(&file->words, &file->labels[file->rows]))
        return false;
    const struct words line = file->words;
    const int64_t first = file->entries.count;
    for (struct word word; words_next(&file->words, &word);)
        if (!read_feature(file, word))
            return false;
    file->rows++;
    return check_distinct(&line, file->entries.place[COLUMN] + first, file->entries.count - first);
}

/* ---- The file ---- */

static bool read_lines(struct libsvm *file)
{
    while (words_next_line(&file->words))
        if (!read_line(file))
            return false;
    return file->entries.count ||
           reading_refuse(file->words.reading,
                          "the file has no feature; write each line as label index:value ...");
}

bool read_libsvm(const struct reading *reading, struct dataset *dataset)
{
    struct libsvm file = {.lowest = LONGEST_SIDE};
    if (!read_first_index(reading, &file.least_index) ||
        !words_open(&file.words, reading, SIZE_MAX))
        return false;
    bool good = allocate(&file) && read_lines(&file);
    words_close(&file.words);
    if (!good)
        return false;

    /* The format counts from 1, but scikit-learn writes from 0. */
    dataset->first_index = *reading->options->first_index ? (int)file.least_index : file.lowest > 0;
    for (int64_t e = 0; e < file.entries.count; e++)
        file.entries.place[COLUMN][e] -= dataset->first_index;
    dataset->rows = file.rows;
    dataset->cols = file.highest + 1 - dataset->first_index;
    dataset->labels = file.labels;
    return reading_compress(reading, &file.entries, dataset);
}
