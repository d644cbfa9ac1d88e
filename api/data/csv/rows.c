/* The pass over the rows, where the time goes. */
#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "api/data/csv/reader.h"
#include "api/number.h"

/* Notes what a plain number says of the decimal mark. In 1.234 it might part thousands. */
static void note_shape(struct column *column, const char *at, const char *end, char decimal)
{
    const char *first = at + (*at == '-'), *mark = first;
    while (mark < end && is_digit(*mark))
        mark++;
    column->has_leading_zero |= *first == '0' && mark - first > 1;
    if (mark == end || *mark != decimal)
        return;
    if (end - mark == 4 && mark > first && mark - first <= 3 && *first != '0' &&
        is_digit(end[-2]) && is_digit(end[-3]))
        column->has_doubt = true;
    else
        column->shows_decimal = true;
}

static char decimal_mark(const struct reader *reader)
{
    return reader->decimal == STYLE_COMMA ? ',' : '.';
}

/* Reads cells for as long as they are plain numbers that end at the delimiter, with no other
 * look at their bytes. Returns the first column that it leaves. */
static int64_t read_plain_cells(const struct reader *reader, struct scanner *scanner, int64_t k,
                                int64_t row)
{
    const char *at = scanner->at, *end = scanner->end;
    char decimal = decimal_mark(reader), delimiter = scanner->delimiter;
    if (!scanner->in_row || decimal == delimiter)
        return k;
    struct column *columns = reader->stored->columns;
    for (int64_t width = reader->stored->width; k < width && !columns[k].spelled; k++) {
        struct column *column = &columns[k];
        while (at < end && *at == ' ')
            at++;
        const char *after = number_read_plain(at, end, decimal, &column->numbers[row]);
        if (!after || after == end || (*after != delimiter && !is_line_end(*after)))
            break;
        if (!column->shows_decimal)
            note_shape(column, at, after, decimal);
        if (*after != delimiter) {
            scanner->at = after;
            scan_past_line(scanner);
            return k + 1;
        }
        at = after + 1;
    }
    scanner->at = at;
    return k;
}

bool start_spelling(struct reader *reader, struct column *column, int64_t row)
{
    column->spelled_from = row;
    column->spelled = reader_take(reader, (double)reader->capacity * sizeof *column->spelled);
    return column->spelled != NULL;
}

static bool spell(struct reader *reader, struct column *column, int64_t row,
                  const struct cell *cell)
{
    column->spelled[row] =
        cell->length ? spellings_add(&column->spellings, cell, &reader->stored->arena) : -1;
    return column->spelled[row] >= 0 || cell->length == 0 || reader_lacks_memory(reader);
}

static bool store(struct reader *reader, struct column *column, int64_t row,
                  const struct cell *cell)
{
    if (column->spelled)
        return spell(reader, column, row, cell);
    const char *end = cell->start + cell->length;
    if (value_is_missing(cell->start, cell->length))
        column->numbers[row] = NAN;
    else if (number_read_plain(cell->start, end, decimal_mark(reader), &column->numbers[row]) ==
             end)
        note_shape(column, cell->start, end, decimal_mark(reader));
    else
        return start_spelling(reader, column, row) && spell(reader, column, row, cell);
    return true;
}

/* Only empty cells may follow the last column. */
static bool finish_row(struct reader *reader, struct scanner *scanner, int64_t row)
{
    int64_t width = reader->stored->width;
    struct cell cell;
    for (int64_t k = width; scanner->in_row; k++) {
        if (!scan_cell(scanner, &cell))
            return refuse_open_quote(reader, scanner, k);
        if (cell.length > 0)
            return refuse(reader->refusal, 422, "",
                          "line %" PRId64 ", column %" PRId64 ": %s lies past the table's %" PRId64
                          " columns; put quotes around a cell that holds the delimiter, or set the "
                          "option delimiter or header",
                          reader->lines[row], k + 1, excerpt(cell.start, cell.length).text, width);
    }
    return true;
}

static bool read_row(struct reader *reader, struct scanner *scanner, int64_t row)
{
    struct stored_table *stored = reader->stored;
    bool is_short = false;
    reader->lines[row] = scanner->line;
    for (int64_t k = 0; (k = read_plain_cells(reader, scanner, k, row)) < stored->width; k++) {
        struct cell cell;
        is_short = !scanner->in_row;
        if (!scan_cell(scanner, &cell))
            return refuse_open_quote(reader, scanner, k);
        if (!store(reader, &stored->columns[k], row, &cell))
            return false;
    }
    if (!is_short)
        reader->last_full_row = row;
    else if (reader->first_short_row < 0)
        reader->first_short_row = row;
    return finish_row(reader, scanner, row);
}

/* Counting the lines first lets each number be written once, to its last place. */
static bool take_columns(struct reader *reader)
{
    struct stored_table *stored = reader->stored;
    int64_t capacity = reader->capacity = scan_count_lines(&reader->body);
    if (capacity >= INT32_MAX)
        return refuse(reader->refusal, 413, "", "the table has %" PRId64 " lines; the limit is %d",
                      capacity, INT32_MAX - 1);
    double *matrix = reader_take(reader, (double)capacity * (double)stored->width * sizeof *matrix);
    reader->lines = matrix ? reader_take(reader, (double)capacity * sizeof *reader->lines) : NULL;
    if (!reader->lines)
        return false;
    stored->table.matrix = matrix;
    stored->table.lines = reader->lines;
    for (int64_t k = 0; k < stored->width; k++) {
        struct column *column = &stored->columns[k];
        column->numbers = matrix + k * capacity;
        if (column->is_text && !start_spelling(reader, column, 0))
            return false;
    }
    return true;
}

bool read_rows(struct reader *reader)
{
    if (!take_columns(reader))
        return false;
    int64_t *rows = &reader->stored->table.rows;
    struct scanner scanner = reader->body;
    reader->first_short_row = reader->last_full_row = reader->last_row_after_gap = -1;
    for (int64_t line = scanner.line; scan_to_row(&scanner, reader->stored->width);
         line = scanner.line) {
        if (scanner.line > line)
            reader->last_row_after_gap = *rows;
        if (!read_row(reader, &scanner, (*rows)++))
            return false;
    }
    if (*rows == 0 && reader->header.line == 1 && reader->stored->width == 1 &&
        !is_line_end(scanner.end[-1]))
        return refuse(reader->refusal, 422, "",
                      "the file holds only %s; if that is its name, send its content, as with "
                      "curl --data-binary @FILE",
                      quoted(reader->stored->columns[0].shown.name).text);
    return *rows > 0 || refuse(reader->refusal, 422, "",
                               "the table has no rows below its header on line %" PRId64
                               "; if that line is data, set the option header=no",
                               reader->header.line);
}

static bool spell_earlier_cells(struct reader *reader, struct scanner *scanner, int64_t row)
{
    struct column *column = reader->stored->columns, *end = column + reader->stored->width;
    struct cell cell;
    for (int32_t position = 0; scanner->in_row || column < end; position++) {
        scan_cell(scanner, &cell); /* read_rows found every quote closed */
        if (column == end || column->position != position)
            continue;
        if (row < column->spelled_from && !spell(reader, column, row, &cell))
            return false;
        column++;
    }
    return true;
}

bool spell_earlier_rows(struct reader *reader)
{
    struct stored_table *stored = reader->stored;
    int64_t rows = 0;
    for (int64_t k = 0; k < stored->width; k++)
        if (stored->columns[k].spelled_from > rows)
            rows = stored->columns[k].spelled_from;
    struct scanner scanner = reader->body;
    for (int64_t row = 0; row < rows; row++) {
        while (scanner.line < reader->lines[row])
            scan_past_line(&scanner);
        scanner.in_row = true;
        if (!spell_earlier_cells(reader, &scanner, row))
            return false;
    }
    for (int64_t k = 0; k < stored->width; k++)
        stored->columns[k].spelled_from = 0;
    return true;
}
