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

/* |estimate[k] - a_k'd| <= error[k] * norm[k] for each column that is not idle. */
void sketch_adjoint(struct sketch *sketch, const double *d, double *estimate, double *error);

#endif
