#include "api/data/csv/scanner.h"

#include <string.h>
#include <strings.h>

/* No-break, narrow, ideographic and zero-width spaces, and the mark of a file joined on. */
static const char *const wide_spaces[] = {"\u00A0", "\u202F", "\u3000", "\u200B", "\uFEFF"};

static bool is_space(char c)
{
    return c == ' ' || c == '\t' || is_line_end(c);
}

/* The bytes of the space with which a cell starts, or ends; 0 if there is none. */
static size_t space_length(const struct cell *cell, bool at_end)
{
    if (cell->length == 0)
        return 0;
    char edge = cell->start[at_end ? cell->length - 1 : 0];
    if ((unsigned char)edge < 0x80)
        return is_space(edge);
    for (size_t s = 0; s < sizeof wide_spaces / sizeof *wide_spaces; s++) {
        size_t length = strlen(wide_spaces[s]);
        if (length <= cell->length &&
            !memcmp(cell->start + (at_end ? cell->length - length : 0), wide_spaces[s], length))
            return length;
    }
    return 0;
}

static void trim(struct cell *cell)
{
    for (size_t length; (length = space_length(cell, false)); cell->length -= length)
        cell->start += length;
    for (size_t length; (length = space_length(cell, true));)
        cell->length -= length;
}

static const char *skip_padding(const struct scanner *scanner, const char *at)
{
    while (at < scanner->end && (*at == ' ' || (*at == '\t' && scanner->delimiter != '\t')))
        at++;
    return at;
}

static bool ends_cell(const struct scanner *scanner, const char *at)
{
    return at == scanner->end || *at == scanner->delimiter || is_line_end(*at) ||
           (*at == '\t' && scanner->delimiter == ' ');
}

/* The quote that closes the one at `open`, or NULL. Counts the line ends between them. */
static const char *closing_quote(const char *open, const char *end, int64_t *lines)
{
    for (const char *at = open + 1; at < end; at++) {
        if (*at == '"' && (at + 1 == end || at[1] != '"'))
            return at;
        if (*at == '"')
            at++;
        else
            *lines += *at == '\r' || (*at == '\n' && at[-1] != '\r');
    }
    return NULL;
}

static void leave_cell(struct scanner *scanner, const char *at)
{
    scanner->at = scanner->delimiter == ' ' ? skip_padding(scanner, at) : at;
    if (scanner->at == scanner->end || is_line_end(*scanner->at))
        scan_past_line(scanner);
    else if (scanner->delimiter != ' ')
        scanner->at++;
}

bool scan_cell(struct scanner *scanner, struct cell *cell)
{
    *cell = (struct cell){.start = scanner->at};
    if (!scanner->in_row)
        return true;
    const char *start = skip_padding(scanner, scanner->at), *after = start;
    if (start < scanner->end && *start == '"') {
        int64_t lines = 0;
        const char *close = closing_quote(start, scanner->end, &lines);
        if (!close)
            return false;
        after = ends_cell(scanner, close + 1) ? close + 1 : skip_padding(scanner, close + 1);
        if (ends_cell(scanner, after))
            *cell = (struct cell){start + 1, (size_t)(close - start - 1), true};
        else if (lines > 0)
            return false;
        scanner->line += lines;
    }
    if (!cell->is_quoted) { /* as in: "Best" buy */
        while (!ends_cell(scanner, after))
            after++;
        *cell = (struct cell){start, (size_t)(after - start), false};
    }
    trim(cell);
    leave_cell(scanner, after);
    return true;
}

void scan_past_line(struct scanner *scanner)
{
    const char *at = scanner->at;
    while (at < scanner->end && !is_line_end(*at))
        at++;
    if (at < scanner->end)
        at += *at == '\r' && at + 1 < scanner->end && at[1] == '\n' ? 2 : 1;
    scanner->at = at;
    scanner->line++;
    scanner->in_row = false;
}

bool scan_sees(const struct scanner *scanner, const char *prefix)
{
    size_t length = strlen(prefix);
    return (size_t)(scanner->end - scanner->at) >= length &&
           !strncasecmp(scanner->at, prefix, length);
}

bool scan_sees_comment(const struct scanner *scanner)
{
    return scan_sees(scanner, "# ") && !scan_sees(scanner, "# of ");
}

/* #N/A and #1 may start a row, so a comment must also fail to look like one. */
static bool is_comment(const struct scanner *scanner, int64_t width)
{
    if (*scanner->at != '#')
        return false;
    int64_t cells = 1;
    for (const char *at = scanner->at; at < scanner->end && !is_line_end(*at); at++)
        cells += *at == scanner->delimiter;
    if (scan_sees_comment(scanner))
        return cells < width || width == 1 || scanner->delimiter == ' ';
    return cells == 1 && width > 1;
}

/* As a database's shell draws them: ---+--- */
static bool is_ruled_line(const struct scanner *scanner)
{
    const char *at = scanner->at;
    while (at < scanner->end && (*at == '-' || *at == '+' || *at == '='))
        at++;
    return at - scanner->at >= 5 && (at == scanner->end || is_line_end(*at));
}

/* In a single column "" is a missing cell: pandas writes it so, to tell it from an empty line. */
static bool skip_empty_row(struct scanner *scanner)
{
    struct scanner ahead = *scanner;
    struct cell cell;
    while (ahead.in_row)
        if (!scan_cell(&ahead, &cell) || cell.length > 0 ||
            (cell.is_quoted && scanner->delimiter == ONE_COLUMN))
            return false;
    *scanner = ahead;
    return true;
}

bool scan_to_row(struct scanner *scanner, int64_t width)
{
    while (scanner->at < scanner->end) {
        scanner->in_row = true;
        if (is_comment(scanner, width) || is_ruled_line(scanner))
            scan_past_line(scanner);
        else if (is_digit(*scanner->at) || !skip_empty_row(scanner))
            return true;
    }
    return false;
}

int64_t scan_count_lines(const struct scanner *scanner)
{
    enum { BLOCK = 224 }; /* its count fits a byte, so the compiler compares whole vectors */
    const char *at = scanner->at;
    int64_t count = at < scanner->end && !is_line_end(*at);
    for (; scanner->end - at > BLOCK; at += BLOCK) {
        uint8_t starts = 0;
        for (int i = 0; i < BLOCK; i++)
            starts += is_line_end(at[i]) > is_line_end(at[i + 1]);
        count += starts;
    }
    for (; scanner->end - at > 1; at++)
        count += is_line_end(at[0]) > is_line_end(at[1]);
    return count;
}

char *cell_copy(char *out, const struct cell *cell)
{
    for (size_t i = 0; i < cell->length; i++) {
        *out++ = cell->start[i];
        i += cell->is_quoted && cell->start[i] == '"';
    }
    *out = '\0';
    return out;
}
