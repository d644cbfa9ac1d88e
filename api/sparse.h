/* SciPy's csr, csc and coo, read into sorted compressed columns. */
#ifndef API_SPARSE_H
#define API_SPARSE_H

#include <stdbool.h>
#include <stdint.h>

#include "api/document.h"

struct sparse {
    /* Set by sparse_open. */
    const struct node *node;
    int format;
    int64_t rows, cols;
    struct node row_part, column_part, data_part;

    /* Set by sparse_read, as riata_matrix_sparse takes them. The document's arena owns them. */
    int64_t *starts;
    int32_t *indices;
    double *values;
};

/* Reads the format and the shape alone, so that the caller may refuse a shape too large. */
bool sparse_open(const struct node *node, struct sparse *sparse);

/* Entries may come in any order. Those of one place are summed in the order given, and zeros are
 * dropped. */
bool sparse_read(struct sparse *sparse);

#endif
