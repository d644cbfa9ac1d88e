/* A dense design rounded to one byte an entry. A pass over it moves an eighth of the memory, and
 * gives each a_k'd with a bound on its error. */
#ifndef SOLVER_MATRICES_SKETCH_H
#define SOLVER_MATRICES_SKETCH_H

#include "solver/matrices/matrix.h"

/* NULL if the design is too small to gain from one, or if the pool fails. */
struct sketch *sketch_open(const struct design *design, struct watch *watch, struct pool *pool);

/* Records column k, whose entries lie from `lowest` to `highest`. Its shift, scale and norm are
 * set. */
void sketch_column(struct sketch *sketch, int64_t k, const double *values, double lowest,
                   double highest);

/* Each entry of a column is about step * byte + middle. Zeros pad the bytes to a multiple of
 * SKETCH_STEP. */
struct byte_column {
    const int8_t *bytes;
    double step, middle;
};

struct byte_column sketch_bytes(const struct sketch *sketch, int64_t k);

/* The likely error of a column's entries, as a share of their standard deviation. */
double sketch_noise(const struct sketch *sketch, int64_t k);

/* |estimate[k] - a_k'd| <= error[k] * norm[k] for each column that is not idle. */
void sketch_adjoint(struct sketch *sketch, const double *d, double *estimate, double *error);

#endif
