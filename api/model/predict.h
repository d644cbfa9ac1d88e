/* A model's predictions for the new rows that a body names. */
#ifndef API_MODEL_PREDICT_H
#define API_MODEL_PREDICT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "api/job.h"
#include "api/model/model.h"

struct predictions {
    const double *values; /* one a row; NaN for a row that was dropped */
    int64_t count;
    const char *warnings; /* of the table, such as rows left out: a JSON array, or NULL */
};

/* Reads the body as job_parse does. The arena owns the predictions. */
bool model_predict(const struct model *model, const char *body, size_t length,
                   const struct job_sources *sources, struct arena *arena,
                   struct predictions *predictions, struct refusal *refusal);

#endif
