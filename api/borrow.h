/* The numbers of a data set, where a body has {"dataset": ID} for a matrix or a vector. They are
 * the data set's own wherever its layout allows, and otherwise the document's arena owns them. */
#ifndef API_BORROW_H
#define API_BORROW_H

#include <stdbool.h>
#include <stdint.h>

#include "api/data/dataset.h"
#include "api/document.h"

/* As riata_matrix_dense takes it or, if `starts` is set, as riata_matrix_sparse does. */
struct matrix {
    int64_t rows, cols;
    const double *values;
    const int64_t *starts;
    const int32_t *indices;
};

/* A table serves if all its cells are numbers. */
bool borrow_matrix(const struct node *node, const struct dataset *dataset, struct matrix *matrix);

/* A data set of one column or one row, or the labels of a LIBSVM file. NULL if it is refused. */
const double *borrow_vector(const struct node *reference, int64_t *count);

/* Every entry, row by row. NULL if it is refused. */
const double *flatten_by_row(const struct node *node, const struct matrix *matrix);

#endif
