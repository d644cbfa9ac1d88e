/* The inverse of a small positive definite matrix, kept as rows and columns come and go. A change
 * is one pass over it in which no step waits for another, so up to a few hundred rows it is
 * faster than a factor. Its errors pile up, so its user must check what it gives. */
#ifndef SOLVER_LINALG_INVERSE_H
#define SOLVER_LINALG_INVERSE_H

#include "solver/base/pool.h"

struct inverse {
    int64_t size, room;
    int64_t stride; /* between its columns; vectors given to `out` below are this long */
    double *values; /* 0 in the rows from `size` on */
    double *work;
};

void inverse_open(struct inverse *inverse, int64_t room, struct pool *pool);
void inverse_clear(struct inverse *inverse);

/* Borders the matrix with `column`, which ends in its diagonal entry. False, with nothing changed,
 * if there is no room or the column nearly depends on the others. */
bool inverse_append(struct inverse *inverse, const double *column);

/* Removes a row and column, and moves the last one into their place. If `solution` solved a system
 * with the matrix, it then solves the rest of that system with its entry `slot` held at 0. */
void inverse_remove(struct inverse *inverse, int64_t slot, double *solution);

void inverse_multiply(const struct inverse *inverse, const double *x, double *out);

#endif
