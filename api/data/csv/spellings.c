#include "api/data/csv/spellings.h"

#include <stdlib.h>
#include <string.h>

/* Giving up after a few probes stores a text twice, and keeps any file's time linear. */
enum { MOST_PROBES = 16, SLOTS_A_TEXT = 4, LEAST_SIZE = 64 };

/* Returns the array with room for `needed` bytes; or NULL, and leaves it as it was. */
static void *grow(void *array, size_t *size, size_t needed, struct arena *arena)
{
    if (needed <= *size)
        return array;
    size_t larger = *size ? *size : LEAST_SIZE;
    while (larger < needed)
        larger *= 2;
    array = arena_reserve(arena, (double)(larger - *size)) ? realloc(array, larger) : NULL;
    if (array)
        *size = larger;
    return array;
}

/* The slot that holds this text or is free for it; or NULL. The hash is FNV-1a. */
static int32_t *find_slot(const struct spellings *spellings, const char *text, size_t length)
{
    uint64_t hash = 0xCBF29CE484222325;
    for (size_t i = 0; i < length; i++)
        hash = (hash ^ (unsigned char)text[i]) * 0x100000001B3;
    hash ^= hash >> 29;
    size_t mask = spellings->slots_size / sizeof *spellings->slots - 1;
    for (size_t probe = 0; probe < MOST_PROBES; probe++) {
        int32_t *slot = &spellings->slots[(hash + probe * (probe + 1) / 2) & mask];
        if (*slot == 0 || (spelling_length(spellings, *slot - 1) == length &&
                           !memcmp(spelling(spellings, *slot - 1), text, length)))
            return slot;
    }
    return NULL;
}

static bool grow_slots(struct spellings *spellings, struct arena *arena)
{
    size_t needed = ((size_t)spellings->count + 1) * SLOTS_A_TEXT * sizeof *spellings->slots;
    if (needed <= spellings->slots_size || spellings->count >= MANY_SPELLINGS)
        return true;
    int32_t *slots = grow(spellings->slots, &spellings->slots_size, needed, arena);
    if (!slots)
        return false;
    spellings->slots = memset(slots, 0, spellings->slots_size);
    for (int32_t s = 0; s < spellings->count; s++) {
        int32_t *slot = find_slot(spellings, spelling(spellings, s), spelling_length(spellings, s));
        if (slot)
            *slot = s + 1;
    }
    return true;
}

static bool make_room(struct spellings *spellings, size_t length, struct arena *arena)
{
    size_t count = (size_t)spellings->count;
    size_t *starts =
        grow(spellings->starts, &spellings->starts_size, (count + 2) * sizeof *starts, arena);
    if (!starts)
        return false;
    spellings->starts = starts;
    starts[0] = 0;
    char *pool = grow(spellings->pool, &spellings->pool_size, starts[count] + length + 1, arena);
    if (!pool)
        return false;
    spellings->pool = pool;
    return grow_slots(spellings, arena);
}

int32_t spellings_add(struct spellings *spellings, const struct cell *cell, struct arena *arena)
{
    if (!make_room(spellings, cell->length, arena))
        return -1;
    char *text = spellings->pool + spellings->starts[spellings->count];
    size_t length = (size_t)(cell_copy(text, cell) - text);
    int32_t *slot = spellings->count < MANY_SPELLINGS ? find_slot(spellings, text, length) : NULL;
    if (slot && *slot)
        return *slot - 1;
    spellings->starts[spellings->count + 1] = spellings->starts[spellings->count] + length + 1;
    if (slot)
        *slot = spellings->count + 1;
    return spellings->count++;
}

void spellings_free(struct spellings *spellings, struct arena *arena)
{
    arena->used -= (double)(spellings->pool_size + spellings->starts_size + spellings->slots_size);
    free(spellings->pool);
    free(spellings->starts);
    free(spellings->slots);
    *spellings = (struct spellings){0};
}
