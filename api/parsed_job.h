/* The inside of a job, and the steps of job_parse. For api/ and its tests alone. */
#ifndef API_PARSED_JOB_H
#define API_PARSED_JOB_H

#include <stdbool.h>
#include <stdint.h>

#include "api/arena.h"
#include "api/arrays.h"
#include "api/document.h"
#include "api/fields.h"
#include "api/footprint.h"
#include "api/inputs.h"
#include "riata.h"

/* The names that a type of problem gives its parts. */
struct problem_form {
    const char *type;
    const char *matrix;
    const char *target;
    const char *each_row;
    const char *each_column;
};

struct job {
    riata_problem problem;
    riata_settings settings;     /* without an observer */
    riata_matrix *matrix;        /* owned; `problem` borrows it */
    struct arena arena;          /* owns the arrays that all three borrow, ... */
    struct inputs inputs;        /* ... but for those of the data sets */
    struct table_problem *table; /* NULL unless the problem is on a table */
    const struct problem_form *form;
    struct extent rows, coefficients;  /* the rows include those of a table that are dropped */
    int64_t image_height, image_width; /* 0 unless the matrix is an operator */
    struct solve_shape shape;
    double ceiling;         /* the estimate and all growth, whatever the limit */
    double solver_memory;   /* an estimate, which the arena has reserved */
    double path_memory;     /* the bytes that the limit leaves for a path */
    char time_message[160]; /* empty unless job_limit_time set the limit */
};

struct choice type_choice(void);
struct choice loss_choice(void);

/* Fills `problem` but for its penalty, and all members that describe the problem. `folds` is that
 * field of `select`: a column that it names is no feature. */
bool read_problem(const struct node *node, const struct node *folds, struct job *job);

/* A vector with one entry for each row that the user gave, or the name of a table's column. It
 * gives the entries of the rows that are used, and a text column as the indices of its levels. */
bool read_row_vector(const struct node *node, const struct job *job, const double **values);

/* One entry a coefficient of a table, as in {"age": 0}; the others get `others`. */
bool is_given_by_name(const struct node *node);
bool read_by_name(const struct node *node, const struct job *job, double others,
                  const double **values);

bool read_start(const struct node *node, struct job *job);

/* Turns the solver's fault into a refusal, and returns false. While `root` has its JSON, the
 * pointer leads on from the field to the entry at fault. */
bool refuse_fault(const struct node *root, const struct job *job, riata_error error,
                  const riata_fault *fault);

#endif
