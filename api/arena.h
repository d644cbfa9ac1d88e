/* The arrays of one job, and the account of the memory that it may use. */
#ifndef API_ARENA_H
#define API_ARENA_H

#include <stdbool.h>
#include <stddef.h>

/* Sums of bytes are doubles, so that no estimate overflows. Start with `limit` alone set. */
struct arena {
    double limit;
    double used; /* by the arrays, and by what was reserved */
    struct arena_block *blocks;
    bool (*pay)(void *context, size_t bytes); /* if set, it must agree to each array */
    void *context;
};

/* Counts `bytes` as used. Returns false if that passes the limit. */
bool arena_reserve(struct arena *arena, double bytes);

/* An array on a 64-byte boundary, which the arena owns. Returns NULL if it would pass the limit
 * (`used` then shows by how much) or if memory ran out. */
void *arena_take(struct arena *arena, double bytes);

size_t arena_size(const struct arena *arena); /* the bytes of its arrays */

void arena_release(struct arena *arena, void *array); /* frees one array early; accepts NULL */
void arena_free(struct arena *arena);

#endif
