#include "solver/base/pool.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { ALIGNMENT = 64, HUGE_PAGE = 2 << 20 };

struct pool_block {
    struct pool_block *older;
};

/* Faulting a large array in by small pages costs more than a pass over it. */
static void *allocate_large(size_t bytes)
{
    void *memory = NULL;
    if (posix_memalign(&memory, HUGE_PAGE, bytes))
        return NULL;
    (void)madvise(memory, bytes, MADV_HUGEPAGE);
    return memory;
}

void *pool_take(struct pool *pool, int64_t count, size_t size)
{
    struct pool_block *block = NULL;
    size_t bytes = 0;
    if (count >= 0 && !__builtin_mul_overflow((size_t)count, size, &bytes) &&
        bytes < PTRDIFF_MAX / 2) {
        bytes += ALIGNMENT + sizeof *block;
        block = bytes < HUGE_PAGE ? malloc(bytes) : allocate_large(bytes);
    }
    if (!block) {
        pool->failed = true;
        return NULL;
    }
    block->older = pool->newest;
    pool->newest = block;
    char *start = (char *)(block + 1);
    return start + (ALIGNMENT - (uintptr_t)start % ALIGNMENT);
}

void *pool_zeros(struct pool *pool, int64_t count, size_t size)
{
    void *memory = pool_take(pool, count, size);
    return memory ? memset(memory, 0, (size_t)count * size) : NULL;
}

void pool_release(struct pool *pool)
{
    while (pool->newest) {
        struct pool_block *block = pool->newest;
        pool->newest = block->older;
        free(block);
    }
    pool->failed = false;
}
