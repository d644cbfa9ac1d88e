/* A regression on a table: which columns play which part, and which rows are used. */
#ifndef API_MODEL_TABLE_PROBLEM_H
#define API_MODEL_TABLE_PROBLEM_H

#include <stdbool.h>

#include "api/model/features.h"
#include "api/parsed_job.h"

/* The vectors that a column may stand for. */
enum role { ROLE_RESPONSE, ROLE_WEIGHTS, ROLE_OFFSET, ROLE_FOLDS, ROLE_COUNT };

struct table_fields {
    struct node table, features, exclude;
    struct node roles[ROLE_COUNT];
    bool drops_rows;
};

/* The job's arena owns it. */
struct table_problem {
    const struct dataset *dataset; /* of a LIBSVM file, the rest is empty but for `kept` */
    struct columns features;
    const struct table_column *roles[ROLE_COUNT]; /* NULL where no column is named */
    struct kept_rows kept;
    bool drops_rows;
};

/* Sets the job's `table`, `rows`, names and target, and gives the design. */
bool read_table_problem(const struct table_fields *fields, struct job *job, struct matrix *design);

/* The column that this field of the job names; NULL if it names none. */
const struct table_column *column_named_by(const struct job *job, const struct node *field);

/* The column that gives the design's column `k`. */
const struct table_column *feature_of(const struct table_problem *problem, int64_t k);

/* table_find for the name at `node`, which a refusal then names. */
const struct table_column *find_column(const struct node *node, const struct table *table,
                                       const char *name);

#endif
