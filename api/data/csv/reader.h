/* The state of one table_read, and its steps in their order. A step that returns false has filled
 * the refusal, and leaves what it allocated to table_free and to table_read. */
#ifndef API_DATA_CSV_READER_H
#define API_DATA_CSV_READER_H

#include "api/arena.h"
#include "api/data/csv/keys.h"
#include "api/data/csv/scanner.h"
#include "api/data/csv/spellings.h"
#include "api/data/csv/value.h"
#include "api/data/csv/wording.h"
#include "api/data/table.h"

enum { MOST_WARNINGS = 12, MOST_COLUMNS = 10000000 };

/* A column starts plain: its cells go straight into `numbers`. From the first cell that is
 * neither a plain number nor missing it is spelled: it keeps the text of each cell, and is
 * interpreted once all are known. */
struct column {
    double *numbers;    /* its part of the matrix */
    int32_t *spelled;   /* for each row an index of `spellings`, or -1 if empty; NULL while plain */
    bool shows_decimal; /* a plain cell such as 1.5 shows what the decimal mark is */
    bool has_doubt;     /* a plain cell is such as 1.234 */
    bool has_leading_zero;
    bool is_text;         /* by the user's word */
    bool has_given_style; /* by an option, which outranks a model */
    bool is_unnamed;      /* its name is made up */
    int64_t spelled_from; /* the rows above this one are yet to be spelled */
    struct spellings spellings;
    enum kind kind;
    unsigned styles;  /* those that fit the most cells */
    int32_t position; /* in the file, from 0 */
    struct table_column shown;
};

struct stored_table {
    struct table table; /* first, so that a pointer to it is one to the whole */
    struct arena arena; /* owns all but the spellings, and counts those too */
    struct column *columns;
    int64_t width;
    struct keys names;
    const char *warnings[MOST_WARNINGS];
};

/* The options, understood. */
struct rules {
    char delimiter;      /* or 0 */
    int decimal, dates;  /* a style, or NO_STYLE */
    int64_t header_line; /* from 1, or one of these: */
    const char *encoding, *text;
};
enum { HEADER_UNKNOWN = 0, HEADER_YES = -1, HEADER_NO = -2 };

struct reader {
    struct stored_table *stored;
    struct refusal *refusal;
    struct rules rules;
    char *decoded;         /* the text, in the arena, if it had to be converted */
    struct scanner body;   /* at the first row; until the layout is known, at the top */
    struct scanner header; /* at the names, if the table has a header */
    bool header_is_short;  /* it has no cell above the row names */
    bool has_told_of_sums;
    int decimal;      /* the style of plain cells */
    int64_t capacity; /* the rows that each column has room for */
    int64_t *lines;
    int64_t first_short_row, last_full_row, last_row_after_gap; /* -1 for none */
};

bool rules_read(const struct table_options *options, struct rules *rules, struct refusal *refusal);
bool decode(struct reader *reader, const char *bytes, size_t length);
bool find_layout(struct reader *reader);
bool read_names(struct reader *reader);
bool read_rows(struct reader *reader);
bool drop_footer(struct reader *reader);
bool drop_idle_columns(struct reader *reader);
bool interpret_columns(struct reader *reader);
bool warn_of_totals(struct reader *reader);

/* Sorts the names anew, in the memory that read_names took. */
void index_names(struct stored_table *stored);

/* Makes a plain column spelled from `row` on. spell_earlier_rows then fills in the rest. */
bool start_spelling(struct reader *reader, struct column *column, int64_t row);
bool spell_earlier_rows(struct reader *reader);

/* Gives a spelled column its levels and codes, or its fault. counts[s] cells have spelling s. */
bool make_levels(struct reader *reader, struct column *column, const int64_t *counts);

/* ---- Shared by the steps ---- */

/* Memory in the table's arena; NULL with a refusal. */
void *reader_take(struct reader *reader, double bytes);
bool reader_lacks_memory(struct reader *reader); /* refuses with 413 or 503 */

/* Keeps a message in the arena, and points `*message` to it. */
bool reader_say(struct reader *reader, const char **message, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
#define reader_warn(reader, ...)                                                                   \
    reader_say(reader, &(reader)->stored->warnings[(reader)->stored->table.warning_count++],       \
               __VA_ARGS__)

bool refuse_open_quote(struct reader *reader, const struct scanner *scanner, int64_t position);

/* The text of a row's cell in a spelled column. */
const char *spelling_at(const struct column *column, int64_t row);

/* What a row's cell holds, in a column that is plain or spelled there. */
struct value value_at(const struct column *column, int64_t row);

#endif
