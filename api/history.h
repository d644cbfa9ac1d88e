/* The iterations of the latest solve, in bounded memory. Beyond HISTORY_LIMIT it keeps every
 * second one, then every fourth, and so on, and always the first and the last. */
#ifndef API_HISTORY_H
#define API_HISTORY_H

#include <stdint.h>

#include "riata.h"

enum { HISTORY_LIMIT = 1000 };

struct history {
    int64_t seen;
    int64_t stride;
    int64_t count;
    riata_iteration kept[HISTORY_LIMIT];
};

void history_clear(struct history *history);

/* Iteration 0 starts the history anew. */
void history_add(struct history *history, const riata_iteration *iteration);

#endif
