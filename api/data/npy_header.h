/* The header of a NumPy .npy file, versions 1 to 3, as numpy.lib.format describes it. */
#ifndef API_DATA_NPY_HEADER_H
#define API_DATA_NPY_HEADER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "api/data/reading.h"

struct npy_header {
    char type[16]; /* as in "<f8" */
    bool is_by_column;
    int dimensions;
    int64_t shape[2]; /* its first sides, each at most 2^62; a missing one is 1 */
    size_t length;    /* from the start of the file to its data */
};

bool npy_header_read(const struct reading *reading, struct npy_header *header);

/* Appends the header of this machine's doubles, row by row. */
void npy_header_write(const int64_t *shape, int dimensions, struct text *out);

#endif
