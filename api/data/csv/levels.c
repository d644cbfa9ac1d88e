/* From the spellings of a text column to its levels. */
#include <inttypes.h>
#include <string.h>

#include "api/data/csv/reader.h"

/* Past the first, levels are too many if most occur once; past the second, in any case. */
enum { FEW_LEVELS = 20, MOST_LEVELS = 1000 };

struct grouping {
    struct keys keys;  /* of the spellings that occur and are not missing */
    int32_t *level_of; /* for each spelling, or -1 */
    const char **levels;
    int32_t count;
    const char *merged, *merged_into; /* the first spelling that was joined to another */
};

static bool sort_spellings(struct reader *reader, const struct column *column,
                           const int64_t *counts, struct grouping *grouping)
{
    const struct spellings *spellings = &column->spellings;
    size_t count = (size_t)spellings->count, bytes = count ? spellings->starts[count] : 0;
    grouping->levels = reader_take(reader, (double)count * sizeof *grouping->levels);
    grouping->level_of =
        grouping->levels ? reader_take(reader, (double)count * sizeof *grouping->level_of) : NULL;
    void *memory = grouping->level_of ? reader_take(reader, (double)keys_room(count, bytes)) : NULL;
    if (!memory)
        return false;
    grouping->keys = keys_in(memory, count);
    for (int32_t s = 0; s < spellings->count; s++) {
        grouping->level_of[s] = -1;
        const char *text = spelling(spellings, s);
        if (counts[s] > 0 && (column->is_text || !value_is_missing(text, strlen(text))))
            keys_add(&grouping->keys, text, s);
    }
    keys_sort(&grouping->keys);
    return true;
}

/* Makes one level of these entries, and names it by the spelling that is the most common. */
static void add_level(struct grouping *grouping, int64_t from, int64_t end, const int64_t *counts)
{
    const struct key *entries = grouping->keys.entries, *best = &entries[from];
    for (int64_t e = from; e < end; e++) {
        grouping->level_of[entries[e].id] = grouping->count;
        if (counts[entries[e].id] > counts[best->id])
            best = &entries[e];
    }
    for (int64_t e = from; e < end && !grouping->merged; e++) {
        if (strcmp(entries[e].text, best->text)) {
            grouping->merged = entries[e].text;
            grouping->merged_into = best->text;
        }
    }
    grouping->levels[grouping->count++] = best->text;
}

/* Male and male are one level. But where case is all that differs, as among the genotypes
 * AA, Aa and aa, it is what the column says. */
static void group(struct grouping *grouping, const int64_t *counts, bool is_as_written)
{
    const struct keys *keys = &grouping->keys;
    is_as_written |= keys_run_end(keys, 0) == keys->count;
    for (int64_t from = 0, end; from < keys->count; from = end) {
        end = is_as_written ? from + 1 : keys_run_end(keys, from);
        while (end < keys->count && !strcmp(keys->entries[end].text, keys->entries[from].text))
            end++;
        add_level(grouping, from, end, counts);
    }
}

static bool mark_identifier(struct reader *reader, struct column *column, const char *cause)
{
    int64_t row = 0;
    while (column->spelled[row] < 0)
        row++;
    column->shown.fault = COLUMN_IDENTIFIER;
    return reader_say(reader, &column->shown.complaint,
                      "column %s holds %s, such as %s on line %" PRId64
                      "; leave it out, or name it "
                      "in the option text to give each an indicator",
                      quoted(column->shown.name).text, cause, quoted(spelling_at(column, row)).text,
                      reader->lines[row]);
}

static const char too_many[] = "so many different texts that they look like ids or names";

static bool most_start_with_a_digit(const struct keys *keys)
{
    int64_t count = 0;
    for (const struct key *key = keys->entries; key < keys->entries + keys->count; key++)
        count += is_digit(key->text[*key->text == '-']);
    return 2 * count > keys->count;
}

/* Why the levels should not become indicators; or NULL. */
static const char *objection(const struct grouping *grouping, const int64_t *counts)
{
    if (grouping->count <= FEW_LEVELS)
        return NULL;
    int64_t cells = 0;
    for (int64_t e = 0; e < grouping->keys.count; e++)
        cells += counts[grouping->keys.entries[e].id];
    if (most_start_with_a_digit(&grouping->keys))
        return "many texts that start with a digit but are no numbers or dates";
    return grouping->count > MOST_LEVELS || 2 * grouping->count > cells ? too_many : NULL;
}

/* As in "Total" and "East Total". It is told of the file, since the rows count even if the column
 * is left out. */
static bool warn_of_sums(struct reader *reader, const struct column *column,
                         const struct keys *keys)
{
    static const char *const endings[] = {"total", "totals", "summe", "gesamt"};
    for (int64_t k = 0; k < keys->count && !reader->has_told_of_sums; k++) {
        const struct key *key = &keys->entries[k];
        const size_t length = strlen(key->folded);
        for (size_t e = 0; e < sizeof endings / sizeof *endings; e++)
            reader->has_told_of_sums |=
                length >= strlen(endings[e]) &&
                !strcmp(key->folded + length - strlen(endings[e]), endings[e]);
        if (reader->has_told_of_sums)
            return reader_warn(reader,
                               "column %s holds %s; if such rows are sums of others, delete them",
                               quoted(column->shown.name).text, quoted(key->text).text);
    }
    return true;
}

/* Two levels are numbers, or most are such as 5 kg, A$5 or Jan-24. */
static bool resemble_values(const struct grouping *grouping)
{
    int32_t numbers = 0, alike = 0;
    for (int32_t l = 0; l < grouping->count; l++) {
        const char *text = grouping->levels[l];
        numbers += value_read(text, strlen(text)).kind == KIND_NUMBER;
        alike += is_digit(*text) || (strpbrk(text, "0123456789") && strpbrk(text, "$%,.'[<>-"));
    }
    return numbers >= 2 || (grouping->count > 2 && 2 * alike > grouping->count);
}

static bool warn_of_levels(struct reader *reader, struct table_column *shown,
                           const struct grouping *grouping)
{
    if (resemble_values(grouping))
        return reader_say(reader, &shown->warning,
                          "column %s was read as levels, such as %s; if they are amounts or dates, "
                          "write them plainly, and if not, name it in the option text",
                          quoted(shown->name).text, quoted(grouping->levels[0]).text);
    return !grouping->merged ||
           reader_say(reader, &shown->warning,
                      "in column %s, levels that differ only in case or spacing were joined, such "
                      "as %s to %s; to keep them apart, name it in the option text",
                      quoted(shown->name).text, quoted(grouping->merged).text,
                      quoted(grouping->merged_into).text);
}

static bool publish(struct reader *reader, struct column *column, const struct grouping *grouping)
{
    int64_t rows = reader->stored->table.rows;
    int32_t *codes = reader_take(reader, (double)rows * sizeof *codes);
    if (!codes)
        return false;
    for (int64_t row = 0; row < rows; row++)
        codes[row] = column->spelled[row] < 0 ? -1 : grouping->level_of[column->spelled[row]];
    struct table_column *shown = &column->shown;
    shown->codes = codes;
    shown->levels = grouping->levels;
    shown->level_count = grouping->count;
    return column->is_text || warn_of_levels(reader, shown, grouping);
}

bool make_levels(struct reader *reader, struct column *column, const int64_t *counts)
{
    if (!column->is_text && column->spellings.count >= MANY_SPELLINGS)
        return mark_identifier(reader, column, too_many);
    struct grouping grouping = {0};
    if (!sort_spellings(reader, column, counts, &grouping))
        return false;
    group(&grouping, counts, column->is_text);
    const char *cause = column->is_text ? NULL : objection(&grouping, counts);
    bool is_done =
        warn_of_sums(reader, column, &grouping.keys) &&
        (cause ? mark_identifier(reader, column, cause) : publish(reader, column, &grouping));
    arena_release(&reader->stored->arena, grouping.keys.entries);
    arena_release(&reader->stored->arena, grouping.level_of);
    return is_done;
}
