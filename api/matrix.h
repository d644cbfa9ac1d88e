/* A matrix in any form that a body may give it: rows, SciPy's sparse forms, or a data set. */
#ifndef API_MATRIX_H
#define API_MATRIX_H

#include <stdbool.h>

#include "api/arrays.h"
#include "api/borrow.h"
#include "api/sparse.h"
#include "riata.h"

struct matrix_reader {
    const struct node *node;
    struct matrix matrix;
    const struct dataset *dataset; /* NULL if the numbers are in the body, ... */
    struct rows rows;              /* ... as one of these */
    struct sparse sparse;
};

/* Finds the shape alone, so that the caller may refuse one that is too large. */
bool matrix_open(const struct node *node, struct matrix_reader *reader);

/* Then call one of these. The first completes `reader->matrix`; the second gives every entry, row
 * by row, or NULL if they are refused. */
bool matrix_read(struct matrix_reader *reader);
const double *matrix_read_image(struct matrix_reader *reader);

double matrix_bytes(const struct matrix *matrix); /* 0 until its numbers are read */

riata_matrix *matrix_for_solver(const struct matrix *matrix); /* NULL if memory ran out */

#endif
