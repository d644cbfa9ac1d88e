/* Finds the delimiter, the header, the first row and the width. */
#include <inttypes.h>
#include <string.h>

#include "api/data/csv/header.h"
#include "api/data/csv/reader.h"

/* Excel's first line, as in sep=; */
static char skip_delimiter_line(struct scanner *top)
{
    struct scanner line = *top;
    line.at += scan_sees(&line, "\"");
    if (!scan_sees(&line, "sep=") || line.end - line.at < 5 || !strchr(",;\t|: ", line.at[4]))
        return 0;
    scan_past_line(top);
    return line.at[4];
}

static struct sample_row cut_by(struct scanner line, char delimiter)
{
    line.delimiter = delimiter;
    line.in_row = true;
    return sample_row(&line);
}

/* Whether two lines that start with # are a header and a row, as #colour,x and #ff0000,1 are. */
static bool continues_table(const struct scanner *above, const struct scanner *line)
{
    if (*line->at != '#' || scan_sees(above, "# ") || scan_sees(above, "##") ||
        scan_sees(line, "# "))
        return false;
    for (const char *mark = "\t;,"; *mark; mark++) {
        const struct sample_row names = cut_by(*above, *mark), row = cut_by(*line, *mark);
        if (row.cells > 1 && row.cells == names.cells && holds_values(&row) &&
            !holds_values(&names))
            return true;
    }
    return false;
}

/* Returns the last of the comments at the top, which may hold the names; or one at the end. */
static struct scanner skip_comments(struct scanner *top)
{
    struct scanner last = {.at = top->end, .end = top->end};
    for (; top->at < top->end; scan_past_line(top)) {
        if (is_line_end(*top->at))
            continue;
        if (last.at != last.end && continues_table(&last, top)) {
            *top = last;
            return (struct scanner){.at = top->end, .end = top->end};
        }
        if (*top->at != '#' || scan_sees(top, "#N/A") ||
            (top->at + 1 < top->end && is_digit(top->at[1])))
            break;
        last = *top;
    }
    return last;
}

static void uncomment(struct scanner *header)
{
    if (scan_sees_comment(header))
        header->at += 2;
}

/* NumPy writes its header as a comment, and # is itself a common name of a first column. */
static bool take_comment_as_header(struct reader *reader, struct scanner comment,
                                   const struct sample_row *first)
{
    if (comment.at == comment.end)
        return false;
    comment.delimiter = first->start.delimiter;
    comment.in_row = true;
    uncomment(&comment);
    struct sample_row row = sample_row(&comment);
    if (row.filled != first->cells || row.filled < 2 || comment.line > first->start.line ||
        holds_values(&row))
        return false;
    reader->header = row.start;
    return true;
}

/* R writes no cell above its row names. Then every row is one cell longer than the header. */
static bool is_short_header(const struct sample *sample, int top)
{
    int64_t cells = sample->rows[top].cells;
    bool is_overhung = false;
    for (int r = top + 1; r < sample->count; r++) {
        if (sample->rows[r].cells != cells + 1 && sample->rows[r].filled > 1)
            return false;
        is_overhung |= sample->rows[r].extent > cells;
    }
    return is_overhung;
}

/* Empty columns on the right are left out. */
static int64_t find_width(const struct sample *sample, int top)
{
    int64_t width = 1, cells = sample->rows[top].cells;
    for (int r = top; r < sample->count; r++)
        if (sample->rows[r].extent > width && sample->rows[r].extent <= cells)
            width = sample->rows[r].extent;
    return width;
}

/* The mark that more cells show. It only chooses which numbers take the quick way. */
static int guess_decimal(const struct sample *sample, int first)
{
    enum { CELLS_A_ROW = 100 };
    int64_t balance = 0;
    for (int r = first; r < sample->count; r++) {
        struct scanner scanner = sample->rows[r].start;
        struct cell cell;
        for (int c = 0; c < CELLS_A_ROW && scanner.in_row && scan_cell(&scanner, &cell); c++) {
            struct value value = value_read(cell.start, cell.length);
            if (value.kind == KIND_NUMBER)
                balance +=
                    (value.styles == 1U << STYLE_COMMA) - (value.styles == 1U << STYLE_POINT);
        }
    }
    return balance > 0 ? STYLE_COMMA : STYLE_POINT;
}

static bool warn_of_skipped_values(struct reader *reader, const struct sample *sample, int top)
{
    const struct sample_row *first = &sample->rows[top];
    if (top == 1 && first->start.delimiter == ' ' && !first->follows_gap &&
        sample->rows[0].cells == 1)
        return reader_warn(reader,
                           "line %" PRId64
                           " was taken as a title, and spaces as parting the cells; "
                           "if it names the only column, set the option delimiter=tab",
                           sample->rows[0].start.line);
    for (int r = 0; r < top; r++)
        if (holds_values(&sample->rows[r]))
            return reader_warn(reader,
                               "the lines above line %" PRId64 " were taken as a title; if the "
                               "table starts earlier, give its first line as the option header",
                               sample->rows[top].start.line);
    return true;
}

static bool decide_header(struct reader *reader, const struct sample *sample, int top,
                          struct scanner comment)
{
    bool *has_header = &reader->stored->table.has_header;
    const struct sample_row *row = &sample->rows[top];
    int64_t rule = reader->rules.header_line;
    reader->header = row->start;
    *has_header = rule != HEADER_NO;
    if (rule > 0 || rule == HEADER_NO)
        return true;
    enum verdict verdict = judge_top(sample, top);
    if (verdict == IS_HEADER)
        return true;
    if ((top == 0 && take_comment_as_header(reader, comment, row)) || rule == HEADER_YES)
        return true;
    *has_header = verdict == MAY_BE_HEADER;
    if (verdict == MAY_BE_DATA && sample->count == 1 && !is_line_end(row->start.end[-1]))
        return reader_warn(reader, "the file is a single line, which was taken as data; if it lost "
                                   "its line breaks to curl -d, send it with --data-binary");
    return verdict == IS_DATA ||
           reader_warn(reader, "line %" PRId64 " was taken as %s; if it is %s", row->start.line,
                       *has_header ? "the header" : "data",
                       *has_header ? "data, set the option header=no"
                                   : "the header, set the option header=yes");
}

static int64_t count_in_line(const struct scanner *line, char mark)
{
    int64_t count = 0;
    for (const char *at = line->at; at < line->end && !is_line_end(*at); at++)
        count += *at == mark;
    return count;
}

/* A spreadsheet that expects another delimiter puts each row in one cell, and saves it so. */
static bool warn_of_packed_rows(struct reader *reader)
{
    if (reader->stored->width > 1 || !reader->stored->table.has_header)
        return true;
    for (const char *mark = ",;"; *mark; mark++) {
        const int64_t count = count_in_line(&reader->header, *mark);
        if (count > 0 && *mark != reader->body.delimiter &&
            count == count_in_line(&reader->body, *mark))
            return reader_warn(reader,
                               "each row was read as one cell, though the header on line %" PRId64
                               " holds \"%c\"; if that parts the columns, split them in the "
                               "spreadsheet and save the file again",
                               reader->header.line, *mark);
    }
    return true;
}

/* Moves past what stands above the table, and settles the delimiter. */
static struct scanner skip_preamble(struct reader *reader)
{
    struct scanner *top = &reader->body, comment = {0};
    char declared = skip_delimiter_line(top);
    while (top->line < reader->rules.header_line && top->at < top->end)
        scan_past_line(top);
    if (reader->rules.header_line <= 0)
        comment = skip_comments(top);
    else
        uncomment(top);
    top->delimiter = (char)(reader->rules.delimiter ? reader->rules.delimiter : declared);
    if (!top->delimiter)
        top->delimiter = find_delimiter(*top);
    return comment;
}

bool find_layout(struct reader *reader)
{
    struct stored_table *stored = reader->stored;
    struct scanner comment = skip_preamble(reader);
    struct sample sample;
    sample_take(&sample, reader->body);
    if (sample.count == 0)
        return refuse(reader->refusal, 422, "", "the file holds no rows%s",
                      reader->rules.header_line > 0 ? " from the line that header names on" : "");
    int top = reader->rules.header_line > 0 ? 0 : find_top(&sample);
    if (!warn_of_skipped_values(reader, &sample, top) ||
        !decide_header(reader, &sample, top, comment))
        return false;

    int first = top;
    if (stored->table.has_header && reader->header.at == sample.rows[top].start.at) {
        reader->header_is_short = is_short_header(&sample, top);
        if (holds_units(&sample, ++first) &&
            !reader_warn(reader, "line %" PRId64 " was taken as a row of units, and left out",
                         sample.rows[first++].start.line))
            return false;
    }
    stored->width = reader->header_is_short ? sample.rows[top].cells + 1 : find_width(&sample, top);
    if (reader->header.at != sample.rows[top].start.at) /* the comment names every cell */
        stored->width = sample.rows[top].cells;
    if (stored->width > MOST_COLUMNS)
        return refuse(reader->refusal, 413, "",
                      "the table has %" PRId64 " columns; the limit is %d", stored->width,
                      MOST_COLUMNS);
    reader->body = sample.rows[first > top ? first - 1 : top].start;
    if (first > top)
        sample_row(&reader->body);
    reader->decimal =
        reader->rules.decimal == NO_STYLE ? guess_decimal(&sample, first) : reader->rules.decimal;
    return warn_of_packed_rows(reader);
}
