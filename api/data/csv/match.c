/* Reads a column of new rows in the way that a model's own column was read. */
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "api/data/csv/forms.h"
#include "api/number.h"
#include "api/unicode.h"

static const struct column *column_behind(const struct table *table,
                                          const struct table_column *shown)
{
    return &((const struct stored_table *)table)->columns[shown - table->columns];
}

/* True and false are also written 1 and 0. */
static bool are_alike(enum kind a, enum kind b)
{
    return a == b || (a == KIND_NUMBER && b == KIND_BOOLEAN) ||
           (a == KIND_BOOLEAN && b == KIND_NUMBER);
}

static bool copy_plain(const struct table *table, const struct column *column,
                       const struct form *form, double *values, const char *pointer,
                       struct refusal *refusal)
{
    if (column->has_doubt && !column->shows_decimal && !column->has_given_style &&
        form->kind == KIND_NUMBER && form->style != NO_STYLE &&
        strcmp(form->name, column->shown.form))
        return refuse(
            refusal, 422, pointer,
            "column %s has cells such as 1.234 or 1,234, whose mark parted thousands in "
            "the rows that the model was fitted to; set the option decimal to point or comma",
            quoted(column->shown.name).text);
    for (int64_t row = 0; row < table->rows; row++) {
        double number = values[row] = column->numbers[row];
        if (isnan(number) || form->kind == KIND_NUMBER ||
            (form->kind == KIND_PERCENT && number == 0) ||
            (form->kind == KIND_BOOLEAN && (number == 0 || number == 1)))
            continue;
        return refuse(refusal, 422, pointer,
                      "line %" PRId64 ", column %s: %.15g is not %s, as in the rows that the model "
                      "was fitted to; write it as they did",
                      table->lines[row], quoted(column->shown.name).text, number,
                      form_of(form->kind, NO_STYLE)->noun);
    }
    return true;
}

/* The model's style holds unless an option or the column's own cells say otherwise. What the new
 * file's other columns suggest comes last. */
static struct outcome read_for_model(const struct table *table, const struct column *source,
                                     const struct form *wanted, double *values, double *scratch)
{
    struct manner manner = {.kind = wanted->kind, .hint = wanted->style, .is_for_model = true};
    if (wanted->style != NO_STYLE && !source->has_given_style) {
        manner.styles = 1U << wanted->style;
        struct outcome outcome = read_spelled(table, source, manner, values, scratch);
        if (!outcome.fault ||
            (source->kind == wanted->kind && __builtin_popcount(source->styles) > 1))
            return outcome;
    }
    if (source->shown.values && are_alike(source->kind, wanted->kind)) {
        memcpy(values, source->shown.values, (size_t)table->rows * sizeof *values);
        return (struct outcome){.fault = COLUMN_SOUND};
    }
    manner.styles = source->styles;
    if (source->kind != wanted->kind)
        manner.styles = wanted->kind == KIND_DATE ? DATE_STYLES : DECIMAL_STYLES;
    return read_spelled(table, source, manner, values, scratch);
}

bool table_numbers_as(const struct table *table, const struct table_column *column,
                      const char *form, double *values, const char *pointer,
                      struct refusal *refusal)
{
    const struct column *source = column_behind(table, column);
    const struct form *wanted = form_named(form);
    if (!wanted || wanted->kind == KIND_WORD)
        return refuse(refusal, 422, pointer, "the model has the unknown form %s for column %s",
                      quoted(form).text, quoted(column->name).text);
    if (!source->spelled)
        return copy_plain(table, source, wanted, values, pointer, refusal);
    double *scratch = malloc(((size_t)source->spellings.count + 1) * sizeof *scratch);
    if (!scratch)
        return refuse_for_memory(refusal);
    struct outcome outcome = read_for_model(table, source, wanted, values, scratch);
    free(scratch);
    return !outcome.fault || refuse(refusal, 422, pointer, "%s", outcome.complaint);
}

/* A model's levels by their text, and those that are numbers by their shortest spelling. */
struct known_levels {
    struct keys texts, numbers;
    char *folded;   /* room for any of the column's spellings */
    int32_t *found; /* for each spelling */
    void *memory;
};

/* Writes a key, or returns NULL if the value is no number that all styles agree on. */
static const char *number_key(char out[NUMBER_ROOM + 1], const struct value *value)
{
    if (value->kind != KIND_NUMBER || value_is_ambiguous(value, DECIMAL_STYLES))
        return NULL;
    *number_write(out, value->as[__builtin_ctz(value->styles)].number) = '\0';
    return out;
}

static size_t aligned(size_t bytes)
{
    return (bytes + sizeof(void *) - 1) / sizeof(void *) * sizeof(void *);
}

static bool index_levels(struct known_levels *known, const char *const *levels, int32_t level_count,
                         const struct spellings *spellings)
{
    size_t count = (size_t)level_count, bytes = 0, longest = 0;
    for (size_t l = 0; l < count; l++)
        bytes += strlen(levels[l]);
    for (int32_t s = 0; s < spellings->count; s++)
        if (spelling_length(spellings, s) > longest)
            longest = spelling_length(spellings, s);
    size_t texts = aligned(keys_room(count, bytes));
    size_t numbers = aligned(keys_room(count, count * NUMBER_ROOM));
    size_t found = (size_t)spellings->count * sizeof *known->found;
    char *memory = known->memory = malloc(texts + numbers + found + utf8_fold_room(longest));
    if (!memory)
        return false;
    known->texts = keys_in(memory, count);
    known->numbers = keys_in(memory + texts, count);
    known->found = (int32_t *)(memory + texts + numbers);
    known->folded = memory + texts + numbers + found;
    for (int32_t l = 0; l < level_count; l++) {
        char key[NUMBER_ROOM + 1];
        struct value value = value_read(levels[l], strlen(levels[l]));
        /* A cell that is spelled 1.234 and stayed plain was read with decimals. */
        if (value_is_ambiguous(&value, DECIMAL_STYLES))
            value.styles = 1U << (value.as[STYLE_POINT].is_grouped ? STYLE_COMMA : STYLE_POINT);
        keys_add(&known->texts, levels[l], l);
        if (number_key(key, &value))
            keys_add_as(&known->numbers, key, levels[l], l);
    }
    keys_sort(&known->texts);
    keys_sort(&known->numbers);
    return true;
}

enum { LEVEL_MISSING = KEY_AMBIGUOUS - 1 };

static int32_t find_value(const struct known_levels *known, const struct value *value)
{
    char key[NUMBER_ROOM + 1];
    if (value->kind == KIND_MISSING)
        return LEVEL_MISSING;
    return number_key(key, value) ? keys_find(&known->numbers, key, "") : KEY_UNKNOWN;
}

static int32_t find_spelling(const struct known_levels *known, const struct spellings *spellings,
                             int32_t s)
{
    utf8_fold(known->folded, spelling(spellings, s));
    int32_t level = keys_find(&known->texts, known->folded, spelling(spellings, s));
    if (level != KEY_UNKNOWN)
        return level;
    struct value value = spelling_value(spellings, s);
    return find_value(known, &value);
}

static bool refuse_level(const struct table *table, const struct column *column, int64_t row,
                         const char *const *levels, int32_t level_count, bool is_ambiguous,
                         const char *pointer, struct refusal *refusal)
{
    char number[NUMBER_ROOM + 1];
    if (!column->spelled)
        *number_write(number, column->numbers[row]) = '\0';
    const char *cell = column->spelled ? spelling_at(column, row) : number;
    struct listing listing = {.nearest = {.given = cell}};
    for (int32_t l = 0; l < level_count; l++)
        listing_add(&listing, levels[l]);
    return refuse(refusal, 422, pointer, "line %" PRId64 ", column %s: %s %s%s%s The levels are %s",
                  table->lines[row], quoted(column->shown.name).text, quoted(cell).text,
                  is_ambiguous ? "matches more than one level; spell it exactly, and name the "
                                 "column in the option text"
                               : "is a level that the model has not seen",
                  is_ambiguous ? "." : listing_suggestion(&listing).text,
                  is_ambiguous ? "" : " Correct it, or fit again on rows that have it.",
                  listing.text);
}

bool table_codes_as(const struct table *table, const struct table_column *column,
                    const char *const *levels, int32_t level_count, int32_t *codes,
                    const char *pointer, struct refusal *refusal)
{
    const struct column *source = column_behind(table, column);
    struct known_levels known;
    if (!index_levels(&known, levels, level_count, &source->spellings))
        return refuse_for_memory(refusal);
    for (int32_t s = 0; s < source->spellings.count; s++)
        known.found[s] = find_spelling(&known, &source->spellings, s);
    bool is_known = true;
    for (int64_t row = 0; row < table->rows && is_known; row++) {
        int32_t level = LEVEL_MISSING;
        if (!source->spelled) {
            struct value value = value_at(source, row);
            level = find_value(&known, &value);
        } else if (source->spelled[row] >= 0) {
            level = known.found[source->spelled[row]];
        }
        codes[row] = level < 0 ? -1 : level;
        is_known = level >= 0 || level == LEVEL_MISSING ||
                   refuse_level(table, source, row, levels, level_count, level == KEY_AMBIGUOUS,
                                pointer, refusal);
    }
    free(known.memory);
    return is_known;
}
