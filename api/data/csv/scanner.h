/* Cuts UTF-8 text into rows and cells: RFC 4180 with any delimiter and any line ending.
 * A scanner owns nothing, so a copy of one is a bookmark. */
#ifndef API_DATA_CSV_SCANNER_H
#define API_DATA_CSV_SCANNER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { ONE_COLUMN = '\0' }; /* as a delimiter, since the text holds no NUL */

struct scanner {
    const char *at, *end;
    int64_t line;   /* of `at`, from 1 */
    char delimiter; /* a space stands for any run of spaces and tabs */
    bool in_row;    /* another cell of this row follows */
};

/* Without its quotes and the space around it. */
struct cell {
    const char *start;
    size_t length;
    bool is_quoted; /* so two quotes within it stand for one */
};

static inline bool is_line_end(char c)
{
    return c == '\n' || c == '\r';
}

static inline bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

/* Moves to the next row that is not empty, a comment or a ruled line, in a table of `width`
 * columns. Returns false if there is none. */
bool scan_to_row(struct scanner *scanner, int64_t width);

/* Past the end of its row a cell is empty. Returns false, and stays, at a quote that is not
 * closed where a cell ends. */
bool scan_cell(struct scanner *scanner, struct cell *cell);

/* Moves to the start of the next line, without regard to quotes. */
void scan_past_line(struct scanner *scanner);

/* Whether the text ahead starts so, in any case; and whether with "# ", but for "# of rooms". */
bool scan_sees(const struct scanner *scanner, const char *prefix);
bool scan_sees_comment(const struct scanner *scanner);

/* The lines ahead that are not empty: no fewer than the rows. */
int64_t scan_count_lines(const struct scanner *scanner);

/* Copies the text of a cell and a NUL to cell->length + 1 bytes, and returns that NUL's place. */
char *cell_copy(char *out, const struct cell *cell);

#endif
