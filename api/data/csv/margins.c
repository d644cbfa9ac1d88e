/* What surrounds the data and is none of it: notes and totals below, row names and empty columns
 * beside. */
#include <inttypes.h>
#include <math.h>
#include <string.h>
#include <strings.h>

#include "api/data/csv/reader.h"

enum { MOST_FOOTER_ROWS = 50, COMPARED_ROWS = 20 };

static const struct {
    const char *word;
    bool may_be_level; /* so that it counts only among numbers */
} summaries[] = {
    {"total", false}, {"totals", false}, {"grand total", false}, {"sum", false},
    {"summe", false}, {"gesamt", false}, {"totaal", false},      {"totale", false},
    {"somme", false}, {"all", true},     {"mean", true},         {"average", true},
    {"median", true}, {"count", true},   {"min", true},          {"max", true},
};

static bool is_word_among_values(const struct column *column, int64_t row)
{
    return value_at(column, row).kind == KIND_WORD && value_at(column, 0).kind < KIND_WORD &&
           value_at(column, row / 2).kind < KIND_WORD;
}

static bool occurs_above(const struct column *column, int64_t row)
{
    for (int64_t above = column->spelled_from; above < row; above++)
        if (column->spelled[above] == column->spelled[row])
            return true;
    return false;
}

static bool is_summary(const struct column *column, int64_t row)
{
    const char *label = spelling_at(column, row);
    size_t length = strlen(label);
    length -= label[length - 1] == ':';
    for (size_t s = 0; s < sizeof summaries / sizeof *summaries; s++)
        if (strlen(summaries[s].word) == length && !strncasecmp(label, summaries[s].word, length))
            return is_word_among_values(column, row) ||
                   (!summaries[s].may_be_level && row >= 2 && !occurs_above(column, row));
    return false;
}

/* Returns the first cell of a row of totals, or of a note: a few words that are set apart, or
 * stand where numbers belong. Otherwise NULL. */
static const char *footer_label(const struct reader *reader, int64_t row)
{
    const struct stored_table *stored = reader->stored;
    const struct column *first = NULL;
    int64_t filled = 0, words = 0;
    for (const struct column *column = stored->columns; column < stored->columns + stored->width;
         column++) {
        enum kind kind = value_at(column, row).kind;
        filled += kind != KIND_MISSING;
        words += kind == KIND_WORD;
        if (!first && kind != KIND_MISSING)
            first = column;
    }
    if (!first || value_at(first, row).kind != KIND_WORD)
        return NULL;
    bool is_apart = row > reader->last_full_row ||
                    (reader->last_row_after_gap > 0 && row >= reader->last_row_after_gap &&
                     stored->table.rows - reader->last_row_after_gap <= MOST_FOOTER_ROWS);
    bool is_note = words == filled && 2 * filled <= stored->width &&
                   (is_apart || (first == stored->columns && is_word_among_values(first, row)));
    return is_note || is_summary(first, row) ? spelling_at(first, row) : NULL;
}

/* The rows that were read may not be all that the writer meant. */
static bool warn_of_holes(struct reader *reader)
{
    const int64_t rows = reader->stored->table.rows, after_gap = reader->last_row_after_gap;
    if (reader->stored->width == 1 && after_gap > 0 && after_gap < rows)
        return reader_warn(reader,
                           "line %" PRId64 " was skipped, as every line without a cell is; if it "
                           "stands for a missing value, write NA there",
                           reader->lines[after_gap] - 1);
    return reader->first_short_row < 0 || reader->first_short_row >= rows ||
           reader_warn(reader,
                       "line %" PRId64 " is the first with fewer cells than the table has columns; "
                       "the last cells of such a row were taken as missing%s",
                       reader->lines[reader->first_short_row],
                       reader->body.delimiter == ' ' ? ", so if another is blank, write NA there"
                                                     : "");
}

bool drop_footer(struct reader *reader)
{
    struct stored_table *stored = reader->stored;
    int64_t rows = stored->table.rows;
    const char *label = NULL;
    for (const char *found; rows > 1 && stored->table.rows - rows < MOST_FOOTER_ROWS &&
                            (found = footer_label(reader, rows - 1));
         rows--)
        label = found;
    if (label && !reader_warn(reader,
                              "the rows from line %" PRId64 " on, which starts with %s, were taken "
                              "as totals or notes, and left out",
                              reader->lines[rows], quoted(label).text))
        return false;
    stored->table.rows = rows;
    for (struct column *column = stored->columns; column < stored->columns + stored->width;
         column++)
        if (column->spelled_from >= rows) { /* only the footer was not plain */
            column->spelled = NULL;
            column->spelled_from = 0;
        }
    return warn_of_holes(reader);
}

static bool is_empty(const struct column *column, int64_t rows)
{
    for (int64_t row = 0; row < rows && !column->spelled; row++)
        if (!isnan(column->numbers[row]))
            return false;
    return !column->spelled;
}

/* Row names are words or whole numbers, and do not repeat. */
static bool may_be_row_names(const struct column *column, int64_t rows)
{
    for (int64_t row = 0; row < rows && row < COMPARED_ROWS; row++) {
        if (!column->spelled && column->numbers[row] != floor(column->numbers[row]))
            return false;
        for (int64_t above = 0; above < row; above++)
            if (column->spelled ? column->spelled[above] == column->spelled[row]
                                : column->numbers[above] == column->numbers[row])
                return false;
    }
    return true;
}

/* A header that is one cell short may as well have lost a name, unless R's quotes show. */
static bool check_short_header(struct reader *reader, bool has_row_names)
{
    if (!has_row_names)
        return refuse(reader->refusal, 422, "",
                      "line %" PRId64 " has one cell more than the header on line %" PRId64
                      ", and the first cells are no row names; name every column, or put quotes "
                      "around a cell that holds the delimiter",
                      reader->lines[0], reader->header.line);
    return *reader->body.at == '"' ||
           reader_warn(reader,
                       "the header on line %" PRId64 " is one cell short, so the first column was "
                       "taken as row names; if it is data, name every column",
                       reader->header.line);
}

bool drop_idle_columns(struct reader *reader)
{
    struct stored_table *stored = reader->stored;
    const struct column *first = stored->columns;
    bool has_row_names = stored->table.has_header && stored->width > 1 && first->is_unnamed &&
                         !first->is_text && may_be_row_names(first, stored->table.rows);
    if (reader->header_is_short && !check_short_header(reader, has_row_names))
        return false;
    int64_t kept = 0;
    for (int64_t k = 0; k < stored->width; k++) {
        struct column *column = &stored->columns[k];
        bool is_last_left = kept == 0 && k == stored->width - 1;
        if (!is_last_left &&
            ((k == 0 && has_row_names) || (column->is_unnamed && stored->table.has_header &&
                                           is_empty(column, stored->table.rows))))
            spellings_free(&column->spellings, &stored->arena);
        else
            stored->columns[kept++] = *column;
    }
    if (kept < stored->width) {
        stored->width = kept;
        index_names(stored);
    }
    return true;
}
