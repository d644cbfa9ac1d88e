#include "api/arena.h"

#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>

enum { CACHE_LINE = 64, HUGE_PAGE = 2 << 20 };

struct arena_block {
    struct arena_block *next;
    double bytes;
    _Alignas(CACHE_LINE) char array[];
};

bool arena_reserve(struct arena *arena, double bytes)
{
    arena->used += bytes;
    return arena->used <= arena->limit;
}

void *arena_take(struct arena *arena, double bytes)
{
    if (!arena_reserve(arena, bytes) || bytes > (double)(PTRDIFF_MAX / 2))
        return NULL;
    size_t size = sizeof(struct arena_block) + (size_t)bytes;
    bool is_large = size >= 2 * HUGE_PAGE;
    void *memory;
    if (arena->pay && !arena->pay(arena->context, size))
        return NULL;
    if (posix_memalign(&memory, is_large ? HUGE_PAGE : CACHE_LINE, size) != 0)
        return NULL;
    if (is_large) /* a hint: fewer faults now, and fewer TLB misses in every pass of the solver */
        madvise(memory, size - size % HUGE_PAGE, MADV_HUGEPAGE);
    struct arena_block *block = memory;
    block->next = arena->blocks;
    block->bytes = bytes;
    arena->blocks = block;
    return block->array;
}

size_t arena_size(const struct arena *arena)
{
    size_t size = 0;
    for (const struct arena_block *block = arena->blocks; block; block = block->next)
        size += sizeof *block + (size_t)block->bytes;
    return size;
}

void arena_release(struct arena *arena, void *array)
{
    for (struct arena_block **link = &arena->blocks; *link; link = &(*link)->next) {
        struct arena_block *block = *link;
        if (block->array == array) {
            *link = block->next;
            arena->used -= block->bytes;
            free(block);
            return;
        }
    }
}

void arena_free(struct arena *arena)
{
    while (arena->blocks)
        arena_release(arena, arena->blocks->array);
}
