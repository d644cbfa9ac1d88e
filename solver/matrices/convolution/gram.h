/* Entries of A'HA for a convolution A. */
#ifndef SOLVER_MATRICES_CONVOLUTION_GRAM_H
#define SOLVER_MATRICES_CONVOLUTION_GRAM_H

#include "solver/matrices/convolution/filter.h"

struct overlaps {
    const struct filter *filter;
    struct image_design *image;
    double *weighed; /* H times one column, on its area */
    /* The kernel's autocorrelation at the lags that point forwards, each NaN until it is first
     * needed. NULL if every column is cut off at a border. */
    double *lags;
};

/* The pool tells of a failure. */
void overlaps_open(struct overlaps *overlaps, const struct filter *filter,
                   struct image_design *image, struct pool *pool);

/* As design_ops.gram. */
void overlaps_gram(const struct overlaps *overlaps, const int64_t *rows, int64_t row_count,
                   const int64_t *cols, int64_t col_count, double *out, int64_t stride);

#endif
