/* The arrays of one job, and the account of the memory that it may use. */
#ifndef API_POOL_H
#define API_POOL_H

#include <stdbool.h>
#include <stddef.h>

/* Sums of bytes are doubles, so that no estimate overflows. Start with `limit` alone set. */
struct pool {
    double limit;
    double used; /* by the arrays, and by what was reserved */
    struct pool_block *blocks;
};

/* Counts `bytes` as used. Returns false if that passes the limit. */
bool pool_reserve(struct pool *pool, double bytes);

/* An array on a 64-byte boundary, which the pool owns. Returns NULL if it would pass the limit
 * (`used` then shows by how much) or if memory ran out. */
void *pool_take(struct pool *pool, double bytes);

void pool_release(struct pool *pool, void *array); /* frees one array early; accepts NULL */
void pool_free(struct pool *pool);

#endif
