/* The texts of a column's cells. A text that comes again is stored once as a rule, so it is
 * interpreted once; but no user may count on that. A zeroed struct is empty. */
#ifndef API_DATA_CSV_SPELLINGS_H
#define API_DATA_CSV_SPELLINGS_H

#include "api/arena.h"
#include "api/data/csv/scanner.h"
#include "api/data/csv/value.h"

/* Past this many a column holds amounts or ids, and looking for repeats only misses the cache. */
enum { MANY_SPELLINGS = 1 << 16 };

struct spellings {
    char *pool;                                /* each text with its NUL */
    size_t *starts;                            /* count + 1 places in the pool */
    int32_t *slots;                            /* a hash table of indices plus one */
    size_t pool_size, starts_size, slots_size; /* in bytes */
    int32_t count;
};

/* Returns the index of a cell's text, or -1 if memory ran out. The arena counts the memory, but
 * the spellings own it. */
int32_t spellings_add(struct spellings *spellings, const struct cell *cell, struct arena *arena);

void spellings_free(struct spellings *spellings, struct arena *arena); /* leaves them empty */

static inline const char *spelling(const struct spellings *spellings, int32_t index)
{
    return spellings->pool + spellings->starts[index];
}

static inline size_t spelling_length(const struct spellings *spellings, int32_t index)
{
    return spellings->starts[index + 1] - spellings->starts[index] - 1;
}

static inline struct value spelling_value(const struct spellings *spellings, int32_t index)
{
    return value_read(spelling(spellings, index), spelling_length(spellings, index));
}

#endif
