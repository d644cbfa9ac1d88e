/* A sparse matrix as one (row, column, value) an entry, and its way to compressed columns. */
#ifndef API_TRIPLETS_H
#define API_TRIPLETS_H

#include <stdbool.h>
#include <stdint.h>

#include "api/arena.h"

enum axis { ROW, COLUMN };

struct triplets {
    int64_t count;
    int32_t *place[2]; /* by axis */
    double *values;
};

/* Both return false or NULL when arena_take does. The arena owns all the arrays. */
bool triplets_allocate(struct triplets *triplets, int64_t count, struct arena *arena);

/* Sorts the entries, sums those of one place in the order given, and drops zeros. Returns the
 * `starts` of riata_matrix_sparse, whose `indices` are then place[ROW]; place[COLUMN] is gone. */
int64_t *triplets_compress(struct triplets *triplets, int64_t rows, int64_t cols,
                           struct arena *arena);

#endif
