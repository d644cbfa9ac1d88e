/* A fitted model: the members of a result that new rows need, so that it outlives its data.
 * A saved model is those members and a format version, and is read wherever a result is. */
#ifndef API_MODEL_MODEL_H
#define API_MODEL_MODEL_H

#include <stdbool.h>
#include <stdint.h>

#include "api/model/features.h"
#include "api/parsed_job.h"

/* Raise it only with a change that an older reader would get wrong; unknown members are skipped. */
enum { MODEL_FORMAT = 1 };

struct solution {
    const double *u;
    double intercept;
};

struct model {
    int64_t coefficients;
    struct solution fit;
    struct solution refit;    /* its u is NULL if there is none */
    const char *const *names; /* one a coefficient; NULL but for a table */
    const char *unconverged;  /* the fit's status, unless that is converged */

    bool is_described; /* false for the result of an early version, which lacks the rest */
    riata_type type;
    riata_loss loss;
    const char *const *classes; /* the two levels of a text response, or NULL */
    const char *const *labels;  /* how other labels than 0 and 1 were written, or NULL */
    struct columns columns;     /* of a CSV table, each with its name and its form or levels */
    int64_t first_index;        /* of a LIBSVM table; otherwise -1 */
    bool has_offset;
    struct table_column offset; /* its name is NULL unless a column gave it */
};

/* Adds `dropped_rows`, `names` and `model` to the result that is open at the end of `out`. */
void model_describe(struct text *out, const struct job *job);

/* Reads a result or a saved model, which may be anything that a user names. The arena owns all. */
bool model_read(const struct text *result, struct arena *arena, struct model *model,
                struct refusal *refusal);

/* Appends the saved model of what job_run gave. */
bool model_save(const struct text *result, struct text *out, struct refusal *refusal);

#endif
