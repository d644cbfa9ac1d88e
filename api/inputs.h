/* What a body names by id: data sets, and the results of other jobs. */
#ifndef API_INPUTS_H
#define API_INPUTS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "api/data/dataset.h"
#include "api/data/table.h"
#include "api/document.h"
#include "api/job.h"

/* Start with `sources` alone set, and free it before the arena that it was read with. */
struct inputs {
    const struct job_sources *sources; /* valid while the body is read; may be NULL */
    struct opened *datasets;           /* one reference to each */
    double dataset_bytes;              /* their sizes, which the arena has reserved */
    struct text warnings;              /* of their use: JSON strings, with commas between them */
};

/* As document_read, but the body may be compressed with gzip, and its nodes serve the calls below.
 */
bool inputs_read(struct inputs *inputs, const char *body, size_t length, struct arena *arena,
                 struct refusal *refusal, bool (*read)(const struct node *root, void *context),
                 void *context);

void inputs_free(struct inputs *inputs);

bool is_dataset_reference(const struct node *node); /* as in {"dataset": ID} */

/* Both count the data set's size against the arena, once, and return NULL if it is refused. */
const struct dataset *read_dataset_id(const struct node *id);
const struct dataset *read_dataset_reference(const struct node *reference);

/* Appends the result of the job that `id` names. */
bool read_job_id(const struct node *id, struct text *result);

void node_warn(const struct node *node, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Refuses a column that has a fault, and passes on the warning of one that has none. */
bool use_column(const struct node *node, const struct table_column *column);

/* Names the line of the file on which `row` stands. Returns false. */
bool refuse_cell(const struct node *node, const struct table *table, int64_t row,
                 const char *column, const char *cause);

#endif
