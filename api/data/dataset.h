/* A file, parsed. It never changes, so any number of jobs on any threads may share it. */
#ifndef API_DATA_DATASET_H
#define API_DATA_DATASET_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "api/arena.h"
#include "api/data/options.h"
#include "api/refusal.h"
#include "api/text.h"

struct table;

enum file_format { FORMAT_CSV, FORMAT_NPY, FORMAT_LIBSVM, FORMAT_MTX, FORMAT_PNG };

/*  format   holds
 *  csv      `table` alone
 *  npy      a dense matrix; an array of one dimension is one column
 *  png      a dense matrix of grey levels from 0 to 1, a row of it for each row of pixels
 *  mtx      a dense or a sparse matrix
 *  libsvm   a sparse matrix and `labels`
 *
 * Every number of a matrix is finite, and neither side is 0. */
struct dataset {
    enum file_format format;
    int64_t rows, cols;

    /* As riata_matrix_dense takes them or, if `starts` is set, as riata_matrix_sparse does. */
    const double *values;
    const int64_t *starts;
    const int32_t *indices;

    bool is_vector;       /* an npy array of one dimension */
    const double *labels; /* one a row */
    int first_index;      /* what a LIBSVM file calls column 0 */
    struct table *table;

    /* For api/data/ alone. */
    struct arena arena; /* owns the arrays */
    atomic_long references;
};

/* Reads `length` bytes, which a NUL follows, and keeps no pointer into them. `options` may be
 * NULL. Returns one reference, or NULL with `refusal` filled: 422 for a bad file, and 413 if
 * unpacking and reading it would take more than `max_memory` bytes. Any thread. */
struct dataset *dataset_parse(const char *bytes, size_t length, const struct read_options *options,
                              size_t max_memory, struct refusal *refusal);

/* Any thread. The last release frees it; a release accepts NULL. */
struct dataset *dataset_retain(struct dataset *dataset);
void dataset_release(struct dataset *dataset);

bool dataset_is_shared(const struct dataset *dataset); /* it has more than one reference */

size_t dataset_size(const struct dataset *dataset); /* the bytes that it holds */

/* Appends members of a JSON object, without braces, so that the caller may add an id:
 * "format":"csv","shape":[442,11],"columns":["age",...] and what else the format tells.
 * `columns` is null but for a table. */
void dataset_describe(const struct dataset *dataset, struct text *out);

#endif
