/* A symmetric matrix, stored whole within its envelope: column j holds rows first[j] to
 * end[j] - 1, and neither bound falls as j rises. A zeroed profile is empty. */
#ifndef SOLVER_LINALG_PROFILE_H
#define SOLVER_LINALG_PROFILE_H

#include "solver/base/pool.h"

struct profile {
    int64_t size;
    int64_t *first, *end;
    int64_t *offset; /* entry (i, j) is values[offset[j] + i] */
    double *values;
    int64_t stride; /* between the columns of a dense matrix; 0 for a banded one */

    int64_t column_room, value_room;
    struct pool pool;
};

/* Makes it dense, of this size. If it was dense, its leading block is kept. */
bool profile_resize(struct profile *profile, int64_t size);

/* Completes the leading columns of a dense matrix from its columns `from` and later. */
void profile_mirror(struct profile *profile, int64_t from);

/* Keeps rows and columns `kept`, rising, of a dense matrix. */
void profile_keep(struct profile *profile, const int64_t *kept, int64_t count);

/* Shapes it for a matrix whose entry (i, j) is 0 where |set[i] - set[j]| > band; `set` rises.
 * The values are left for the caller to fill. */
bool profile_shape(struct profile *profile, const int64_t *set, int64_t count, int64_t band);

void profile_free(struct profile *profile);

static inline double profile_diagonal(const struct profile *profile, int64_t j)
{
    return profile->values[profile->offset[j] + j];
}

/* The stored part of column j, from row first[j] on. */
static inline double *profile_column(const struct profile *profile, int64_t j)
{
    return profile->values + (profile->offset[j] + profile->first[j]);
}

/* y += factor * column j */
void profile_add_column(const struct profile *profile, int64_t j, double factor, double *y);

/* y += the matrix times x */
void profile_add_product(const struct profile *profile, const double *x, double *y);

#endif
