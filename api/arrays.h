/* Arrays of finite numbers, straight from a document's text. The document's arena owns them.
 * A vector may also be {"dataset": ID}, and may then be that data set's own: see borrow.h. */
#ifndef API_ARRAYS_H
#define API_ARRAYS_H

#include <stdbool.h>
#include <stdint.h>

#include "api/document.h"

/* The length that a vector must have. */
struct extent {
    int64_t count;
    const char *each; /* what an entry belongs to, as in "row of X" */
};

/* A vector of any length, which the caller may change. Returns NULL if it is refused. */
double *read_numbers(const struct node *node, int64_t *count);

/* The next two leave `*values` as it is if the node is absent. */
bool read_vector(const struct node *node, struct extent extent, const double **values);

/* One number for all entries, or a vector in which null stands for `none`. */
bool read_bounds(const struct node *node, struct extent extent, double none, const double **values);

/* An array of equally long rows, while it is being read. */
struct rows {
    const struct node *node;
    int64_t count;
    int64_t length;
    int64_t next;   /* the row to be read next, ... */
    const char *at; /* ... and its text */
};

/* Finds the shape without reading the numbers. Neither side of it is 0. */
bool rows_open(const struct node *node, struct rows *rows);

/* Each reads all rows, and returns NULL if they are refused. */
double *rows_read_by_row(struct rows *rows);
double *rows_read_by_column(struct rows *rows);

#endif
