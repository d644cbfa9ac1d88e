/* The design of a dense or a sparse matrix. A column with all its entries is centred on the fly;
 * one with fewer is centred in the sums that it enters, so that it stays sparse. */
#ifndef SOLVER_MATRICES_STORED_H
#define SOLVER_MATRICES_STORED_H

#include "solver/matrices/column.h"

struct stored {
    struct design design;
    const riata_matrix *matrix;
    const double *ones; /* the intercept's column */
    struct watch *watch;

    const double *h; /* as weigh set them */
    double uniform;
    double *root;      /* dense: the square roots of h times ... */
    double root_scale; /* ... this, ... */
    bool has_root;     /* ... once gram has needed them */
    double *gathered;  /* scratch for gram */
    int64_t room;      /* in `gathered` */
};

static inline struct column stored_column(const struct stored *a, int64_t k)
{
    if (k == a->matrix->cols)
        return (struct column){a->ones, NULL, a->matrix->rows};
    return matrix_column(a->matrix, k);
}

/* The first pass over the data: fills in the design's shift, scale, mean, deviation, norm and
 * sketch, and the request's slopes. */
riata_error stored_survey(struct stored *a, const struct design_request *request,
                          struct pool *pool);

/* Each of the two takes `gathered` of this size, and works as design_ops.gram. */
int64_t dense_gram_room(const struct design *a);
void dense_gram(struct design *design, const int64_t *rows, int64_t row_count, const int64_t *cols,
                int64_t col_count, double *out, int64_t stride);
int64_t sparse_gram_room(const struct design *a);
void sparse_gram(struct design *design, const int64_t *rows, int64_t row_count, const int64_t *cols,
                 int64_t col_count, double *out, int64_t stride);

/* If `cols` is the tail of `rows`, the rows before it; else all. The rest of the block is then
 * symmetric, and gram_mirror fills its lower triangle from its upper one. */
static inline int64_t gram_head(const int64_t *rows, int64_t row_count, const int64_t *cols,
                                int64_t col_count)
{
    bool tail = col_count <= row_count && cols == rows + (row_count - col_count);
    return tail ? row_count - col_count : row_count;
}

void gram_mirror(double *square, int64_t size, int64_t stride);

#endif
