/* Gives every column a name of its own, and finds columns by name. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api/data/csv/reader.h"
#include "api/unicode.h"

enum { SUFFIX_ROOM = 24 };

/* Line breaks, control characters and runs of spaces become one space. */
static char *tidy(char *name)
{
    char *out = name;
    for (const char *at = name; *at; at++) {
        bool is_no_break = !strncmp(at, "\u00A0", 2);
        at += is_no_break;
        if ((unsigned char)*at > ' ' && *at != 0x7F && !is_no_break)
            *out++ = *at;
        else if (out > name && out[-1] != ' ')
            *out++ = ' ';
    }
    out -= out > name && out[-1] == ' ';
    *out = '\0';
    return out;
}

/* pandas and readr make these up for a blank name, and write them when they save again. */
static bool is_blank(const char *name)
{
    return !*name || !strcmp(name, "Unnamed: 0") || !strcmp(name, "...1");
}

/* Each name has SUFFIX_ROOM to spare. Sets `*bytes` to the room of all. */
static bool copy_names(struct reader *reader, size_t *bytes)
{
    struct stored_table *stored = reader->stored;
    struct scanner header = reader->header;
    header.in_row = stored->table.has_header;
    *bytes = (size_t)(reader->body.at - header.at) + (size_t)stored->width * (SUFFIX_ROOM + 1);
    char *out = reader_take(reader, (double)*bytes);
    if (!out)
        return false;
    for (int64_t k = 0; k < stored->width; k++) {
        struct column *column = &stored->columns[k];
        struct cell cell = {0};
        if ((k > 0 || !reader->header_is_short) && !scan_cell(&header, &cell))
            return refuse_open_quote(reader, &header, k);
        cell_copy(out, &cell);
        char *end = tidy(out);
        *column = (struct column){.position = (int32_t)k, .is_unnamed = is_blank(out)};
        if (column->is_unnamed) {
            snprintf(out, SUFFIX_ROOM / 2, "V%d", (int)(k % MOST_COLUMNS) + 1);
            end = out;
        }
        column->shown.name = out;
        out = end + SUFFIX_ROOM + 1;
    }
    return true;
}

void index_names(struct stored_table *stored)
{
    stored->names = keys_in(stored->names.entries, (size_t)stored->width);
    for (int32_t k = 0; k < stored->width; k++)
        keys_add(&stored->names, stored->columns[k].shown.name, k);
    keys_sort(&stored->names);
}

/* A name that comes again takes .1, .2, ... as in R and pandas. */
static bool number_repeats(struct reader *reader, bool *has_repeats)
{
    struct stored_table *stored = reader->stored;
    const struct key *first = stored->names.entries, *end = first + stored->names.count;
    *has_repeats = false;
    for (const struct key *key = first + 1; key < end; key++) {
        if (strcmp(key->text, first->text)) {
            first = key;
            continue;
        }
        char *name = (char *)key->text; /* from copy_names */
        snprintf(name + strlen(name), SUFFIX_ROOM / 2, ".%d", (int)((key - first) % MOST_COLUMNS));
        *has_repeats = true;
        if (key == first + 1 &&
            !reader_say(reader, &stored->columns[first->id].shown.warning,
                        "more than one column is named %s; the second is now %s",
                        quoted(first->text).text, quoted(name).text))
            return false;
    }
    return true;
}

static bool make_names_unique(struct reader *reader)
{
    struct stored_table *stored = reader->stored;
    bool has_repeats;
    index_names(stored);
    if (!number_repeats(reader, &has_repeats))
        return false;
    if (has_repeats)
        index_names(stored);
    for (int64_t e = 1; has_repeats && e < stored->width; e++)
        if (!strcmp(stored->names.entries[e].text, stored->names.entries[e - 1].text))
            return refuse(reader->refusal, 422, "",
                          "line %" PRId64
                          ": a name is repeated, and %s, which its second use would "
                          "get, is taken; give each column a name of its own",
                          reader->header.line, quoted(stored->names.entries[e].text).text);
    return true;
}

/* Returns the column's index; or -1 with a refusal. */
static int32_t find_name(const struct stored_table *stored, const char *name, const char *pointer,
                         struct refusal *refusal)
{
    char *folded = malloc(utf8_fold_room(strlen(name)));
    if (!folded) {
        refuse_for_memory(refusal);
        return -1;
    }
    utf8_fold(folded, name);
    int32_t found = keys_find(&stored->names, folded, name);
    free(folded);
    if (found >= 0)
        return found;

    struct listing listing = {.nearest = {.given = name}};
    for (int64_t k = 0; k < stored->width; k++)
        listing_add(&listing, stored->columns[k].shown.name);
    refuse(refusal, 422, pointer, "%s named %s%s The columns are %s%s",
           found == KEY_UNKNOWN ? "no column is" : "but for case, more than one column is",
           quoted(name).text, listing_suggestion(&listing).text, listing.text,
           stored->table.has_header ? "" : "; if the file has a header, set the option header=yes");
    return -1;
}

const struct table_column *table_find(const struct table *table, const char *name,
                                      const char *pointer, struct refusal *refusal)
{
    int32_t k = find_name((const struct stored_table *)table, name, pointer, refusal);
    return k < 0 ? NULL : &table->columns[k];
}

/* The option is a row of CSV, so a name with a comma goes in quotes. */
static bool mark_text_columns(struct reader *reader)
{
    const char *list = reader->rules.text;
    if (!list)
        return true;
    char *name = reader_take(reader, (double)strlen(list) + 1);
    if (!name)
        return false;
    struct scanner scanner = {list, list + strlen(list), .delimiter = ',', .in_row = true};
    for (struct cell cell; scanner.in_row;) {
        if (!scan_cell(&scanner, &cell))
            return refuse(reader->refusal, 422, "", "a quote in the option text is not closed");
        if (cell_copy(name, &cell) == name)
            continue;
        int32_t k = find_name(reader->stored, name, "", reader->refusal);
        if (k < 0)
            return false;
        reader->stored->columns[k].is_text = true;
    }
    return true;
}

bool read_names(struct reader *reader)
{
    struct stored_table *stored = reader->stored;
    size_t bytes;
    stored->columns = reader_take(reader, (double)stored->width * sizeof *stored->columns);
    if (!stored->columns)
        return false;
    memset(stored->columns, 0, (size_t)stored->width * sizeof *stored->columns);
    if (!copy_names(reader, &bytes))
        return false;
    stored->names.entries = reader_take(reader, (double)keys_room((size_t)stored->width, bytes));
    return stored->names.entries && make_names_unique(reader) && mark_text_columns(reader);
}
