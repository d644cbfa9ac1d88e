/* The names of the ways in which a column is written, and the reading of a column in one. */
#ifndef API_DATA_CSV_FORMS_H
#define API_DATA_CSV_FORMS_H

#include "api/data/csv/reader.h"

struct form {
    const char *name; /* saved in models, so fixed for ever */
    enum kind kind;
    int style;
    const char *noun; /* for messages */
};

const struct form *form_of(enum kind kind, int style);
const struct form *form_named(const char *name); /* or NULL */

/* How to read a spelled column. */
struct manner {
    enum kind kind;
    unsigned styles;    /* those that its cells allow */
    int hint;           /* the style to take if they allow several; or NO_STYLE */
    bool is_given;      /* `styles` is the user's word */
    bool is_for_model;  /* whose column can be neither left out nor taken as text */
    bool trusts_points; /* without a hint, 1.234 has decimals; but 1,234 stays in doubt */
};

struct outcome {
    enum column_fault fault;
    char complaint[sizeof((struct refusal *)0)->detail];
    int style; /* the one taken; NO_STYLE if nothing told */
    bool has_short_year;
};

/* Fills one of `numbers` for each of the table's rows, unless it finds a fault.
 * `scratch` has room for a double for each spelling. */
struct outcome read_spelled(const struct table *table, const struct column *column,
                            struct manner manner, double *numbers, double *scratch);

#endif
