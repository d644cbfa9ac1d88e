/* What the ways of forming a block of A'HA for a dense A share. */
#ifndef SOLVER_MATRICES_GRAM_BLOCK_H
#define SOLVER_MATRICES_GRAM_BLOCK_H

#include "solver/matrices/stored.h"

/* The arguments of design_ops.gram. */
struct gram_block {
    struct stored *a;
    const int64_t *rows, *cols;
    int64_t row_count, col_count;
    int64_t head; /* see gram_head */
    double *out;
    int64_t stride;
};

/* The rows that the design's scratch holds at a time, in 16 bits an entry. */
int64_t short_gram_stretch(const struct gram_block *block);

/* Adds `factor` times the products of the columns, each weighed by the design's roots, to the head
 * and the upper triangle. The stretch must be positive. */
void short_gram(const struct gram_block *block, double factor);

#endif
