/* Finds the name that a misspelt one was meant to be:
 *
 *     struct nearest nearest = {.given = "newtn"};
 *     for (each known name)
 *         nearest_offer(&nearest, name);
 */
#ifndef API_NEAREST_H
#define API_NEAREST_H

#include <stddef.h>

struct nearest {
    const char *given;
    const char *name; /* the best offer so far; NULL while none is near enough to suggest */
    size_t distance;
};

void nearest_offer(struct nearest *nearest, const char *name);

#endif
