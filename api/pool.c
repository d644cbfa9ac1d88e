#include "api/pool.h"

#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>

enum { CACHE_LINE = 64, HUGE_PAGE = 2 << 20 };

struct pool_block {
    struct pool_block *next;
    double bytes;
    _Alignas(CACHE_LINE) char array[];
};

bool pool_reserve(struct pool *pool, double bytes)
{
    pool->used += bytes;
    return pool->used <= pool->limit;
}

void *pool_take(struct pool *pool, double bytes)
{
    if (!pool_reserve(pool, bytes) || bytes > (double)(PTRDIFF_MAX / 2))
        return NULL;
    size_t size = sizeof(struct pool_block) + (size_t)bytes;
    bool is_large = size >= 2 * HUGE_PAGE;
    void *memory;
    if (posix_memalign(&memory, is_large ? HUGE_PAGE : CACHE_LINE, size) != 0)
        return NULL;
    if (is_large) /* a hint: fewer faults now, and fewer TLB misses in every pass of the solver */
        madvise(memory, size - size % HUGE_PAGE, MADV_HUGEPAGE);
    struct pool_block *block = memory;
    block->next = pool->blocks;
    block->bytes = bytes;
    pool->blocks = block;
    return block->array;
}

void pool_release(struct pool *pool, void *array)
{
    for (struct pool_block **link = &pool->blocks; *link; link = &(*link)->next) {
        struct pool_block *block = *link;
        if (block->array == array) {
            *link = block->next;
            pool->used -= block->bytes;
            free(block);
            return;
        }
    }
}

void pool_free(struct pool *pool)
{
    while (pool->blocks)
        pool_release(pool, pool->blocks->array);
}
