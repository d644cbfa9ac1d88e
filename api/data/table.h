/* A table read from CSV, TSV or aligned text, as docs/tables.md describes. It is immutable once
 * read, so any thread may use it, and it owns every array and string below. Text is UTF-8. */
#ifndef API_DATA_TABLE_H
#define API_DATA_TABLE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "api/refusal.h"

/* What the user says of a file, as typed in a query or a flag; table_read checks it.
 * NULL leaves a matter to the file's content. */
struct table_options {
    const char *delimiter; /* comma, semicolon, tab, pipe, space, or the character itself */
    const char *decimal;   /* point or comma */
    const char *encoding;  /* a name that iconv knows */
    const char *header;    /* yes, no, or the number of the header's line */
    const char *dates;     /* dmy, mdy or ymd */
    const char *text;      /* the columns to take as text, with commas between their names */
};

enum column_fault {
    COLUMN_SOUND,
    COLUMN_BAD_CELL,   /* a typo among numbers or dates */
    COLUMN_AMBIGUOUS,  /* 1.234 or 01/02/2024, and nothing in the file settles it */
    COLUMN_IDENTIFIER, /* text with too many levels, such as ids, names or comments */
    COLUMN_EMPTY,      /* every cell is missing */
};

/* A sound column has either `values`, or `codes` and `levels`. */
struct table_column {
    const char *name; /* not empty, and unlike every other */
    const char *form; /* "text", "number", "date" and so on: what table_numbers_as takes */
    enum column_fault fault;
    const char *complaint; /* with a fault: place, cause and remedy, for a job that uses it */
    const char *warning;   /* for a job that uses it; or NULL */

    const double *values; /* one a row, finite, or NaN if missing; NULL for text */
    const int32_t *codes; /* one a row, an index of `levels`, or -1 if missing; NULL for numbers */
    const char *const *levels; /* sorted without regard to case; each occurs */
    int32_t level_count;
    int64_t missing_count;
};

struct table {
    int64_t rows, cols; /* at least 1 each, and less than 2^31 */
    const struct table_column *columns;
    const int64_t *lines; /* the line of the file on which each row starts, from 1 */

    /* Where column k has values, they are matrix + k * rows. So neighbouring numeric columns are
     * a dense matrix in the solver's layout, without a copy. */
    const double *matrix;

    bool has_header;             /* if not, the names are V1, V2, ... */
    const char *const *warnings; /* of the file as a whole: for every job that uses it */
    int warning_count;
    size_t size; /* the bytes that it holds */
};

/* Reads `length` bytes, which need no NUL and are not kept. `options` may be NULL. Returns NULL
 * with a refusal: 422, 413 if it needs more than `memory_limit` bytes, or 503. */
struct table *table_read(const char *bytes, size_t length, const struct table_options *options,
                         size_t memory_limit, struct refusal *refusal);
void table_free(struct table *table); /* accepts NULL */

/* A cell as the file spells it; NULL in a column of plain numbers, which keeps no text. */
const char *table_cell_text(const struct table *table, int64_t row, int64_t k);

/* The functions below refuse with 422 at `pointer`, or with 503. */

/* The column of exactly this name or else the only one that differs by no more than case and
 * spacing. Otherwise NULL, and the refusal suggests a name and lists the columns. */
const struct table_column *table_find(const struct table *table, const char *name,
                                      const char *pointer, struct refusal *refusal);

/* ---- New rows for a model ----
 * A few rows may not show what the training file showed: that 1.234 is a thousand, that the day
 * comes first, or that 1 is a level. So a model keeps each column's `form` (a string that stays
 * valid in every later version) or its levels, and these read a column by them. Call them whatever
 * the column's fault; each fills one entry a row. */

/* Missing cells give NaN. Refuses a cell that is not of that form. */
bool table_numbers_as(const struct table *table, const struct table_column *column,
                      const char *form, double *values, const char *pointer,
                      struct refusal *refusal);

/* Gives indices of `levels`, and -1 for missing cells. A cell matches a level exactly, or else
 * without regard to case, or else as a number. Refuses an unknown level, with its line. */
bool table_codes_as(const struct table *table, const struct table_column *column,
                    const char *const *levels, int32_t level_count, int32_t *codes,
                    const char *pointer, struct refusal *refusal);

#endif
