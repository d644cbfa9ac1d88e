/* From a table's columns to a design, for a fit and for its predictions alike. A numeric column
 * gives one column of the design, and a text column an indicator for each level. The document's
 * arena owns what is made here, and a pointer is NULL if it was refused. */
#ifndef API_MODEL_FEATURES_H
#define API_MODEL_FEATURES_H

#include <stdbool.h>
#include <stdint.h>

#include "api/borrow.h"
#include "api/data/table.h"
#include "api/fields.h"

struct columns {
    struct table_column *each; /* copies, whose arrays are borrowed */
    int64_t count;
};

/* The rows of a table that are used. */
struct kept_rows {
    int64_t total, count;
    const int32_t *rows; /* rising; NULL if all are kept */
};

static inline int64_t kept_row(const struct kept_rows *kept, int64_t i)
{
    return kept->rows ? kept->rows[i] : i;
}

static inline int64_t column_width(const struct table_column *column)
{
    return column->levels ? column->level_count : 1;
}

int64_t design_width(struct columns columns);

/* The field `missing`. */
enum { MISSING_REFUSE, MISSING_DROP };
struct choice missing_choice(void);

/* Keeps the rows in which no column lacks a cell. Unless `drop`, refuses the first that does. */
bool keep_complete_rows(const struct node *node, const struct table *table, struct columns columns,
                        bool drop, struct kept_rows *kept);

/* Leaves a text column only the levels that the kept rows have. */
bool forget_unseen_levels(const struct node *node, const struct kept_rows *kept,
                          struct table_column *column);

/* The kept entries of `values`: the array itself if that is all of them. */
const double *gather_rows(const struct node *node, const struct kept_rows *kept,
                          const double *values);

/* Borrows the columns if they lie side by side as a dense matrix already. */
bool build_design(const struct node *node, struct columns columns, const struct kept_rows *kept,
                  struct matrix *matrix);

/* One for each column of the design: the table's own, or column=level. */
const char **name_design(const struct node *node, struct columns columns);

#endif
