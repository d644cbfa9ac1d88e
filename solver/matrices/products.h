/* The weighted cross products of a stored matrix's columns, a target and a column of ones. They
 * hold all that least squares needs of a set of rows, and those of disjoint sets add up. */
#ifndef SOLVER_MATRICES_PRODUCTS_H
#define SOLVER_MATRICES_PRODUCTS_H

#include "solver/matrices/matrix.h"

/* Column k is scale[k] * (the matrix's column k - shift[k]). The target follows them, and then the
 * ones. */
struct frame {
    const riata_matrix *matrix;
    const double *shift; /* NULL for 0 */
    const double *scale;
    const double *target;
    const double *weights; /* of the rows, or NULL if each is `weight` */
    double weight;
};

static inline int64_t frame_side(const struct frame *frame)
{
    return frame->matrix->cols + 2;
}

/* Sets the upper triangle of `products`, a square of the frame's side, from `count` rows, which
 * rise. Ends early if the watch stops. */
riata_error products_form(const struct frame *frame, const int64_t *rows, int64_t count,
                          struct watch *watch, double *products);

/* to += factor * from, on the upper triangle */
void products_add(int64_t side, double factor, const double *from, double *to);

/* v'Pv: the weighted sum of the squares of the frame times v. */
double products_square(int64_t side, const double *products, const double *v);

#endif
