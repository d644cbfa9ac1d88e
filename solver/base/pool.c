#include "solver/base/pool.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { ALIGNMENT = 64, HUGE_PAGE = 2 << 20 };

struct pool_block {
    struct pool_block *older;
    const struct account *account; /* only ever compared: a result outlives its solve's account */
    size_t bytes;
};

/* Pools start as zeroes all over the solver, so the account goes with the thread. */
static _Thread_local struct account *in_use;

struct account *account_enter(struct account *account)
{
    struct account *before = in_use;
    in_use = account;
    return before;
}

struct account *account_in_use(void)
{
    return in_use;
}

/* Faulting a large array in by small pages costs more than a pass over it. */
static void *allocate_large(size_t bytes)
{
    void *memory = NULL;
    if (posix_memalign(&memory, HUGE_PAGE, bytes))
        return NULL;
    (void)madvise(memory, bytes, MADV_HUGEPAGE);
    return memory;
}

static struct pool_block *allocate(size_t bytes)
{
    struct account *account = in_use && in_use->limit ? in_use : NULL;
    struct pool_block *block = NULL;
    if (account && atomic_fetch_add(&account->used, bytes) + bytes > account->limit)
        account->overdrawn = true;
    else
        block = bytes < HUGE_PAGE ? malloc(bytes) : allocate_large(bytes);
    if (block)
        *block = (struct pool_block){.account = account, .bytes = bytes};
    else if (account)
        account->used -= bytes;
    return block;
}

void *pool_take(struct pool *pool, int64_t count, size_t size)
{
    struct pool_block *block = NULL;
    size_t bytes = 0;
    if (count >= 0 && !__builtin_mul_overflow((size_t)count, size, &bytes) &&
        bytes < PTRDIFF_MAX / 2)
        block = allocate(bytes + ALIGNMENT + sizeof *block);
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
        if (in_use && block->account == in_use)
            in_use->used -= block->bytes;
        free(block);
    }
    pool->failed = false;
}
