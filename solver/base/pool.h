/* Allocations that are released together. A zeroed pool is empty. Once an allocation fails,
 * `failed` stays set, so that a run of them needs one check. All memory is aligned to 64 bytes:
 * the bits that BLAS computes may depend on alignment. */
#ifndef SOLVER_BASE_POOL_H
#define SOLVER_BASE_POOL_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The bytes that all pools of one call hold, on all its threads. Start with `limit` alone set. */
struct account {
    size_t limit; /* 0 for none */
    atomic_size_t used;
    atomic_bool overdrawn; /* an allocation failed for the limit's sake */
};

/* Makes this thread's pools draw on `account`, or on none if it is NULL. Returns the account that
 * they drew on before, which the caller puts back. */
struct account *account_enter(struct account *account);
struct account *account_in_use(void);

struct pool {
    struct pool_block *newest;
    bool failed;
};

/* Room for `count` items of `size` bytes, not initialised; NULL on failure. */
void *pool_take(struct pool *pool, int64_t count, size_t size);
void *pool_zeros(struct pool *pool, int64_t count, size_t size);

void pool_release(struct pool *pool); /* leaves it empty */

static inline double *pool_doubles(struct pool *pool, int64_t count)
{
    return pool_take(pool, count, sizeof(double));
}

static inline int64_t *pool_indices(struct pool *pool, int64_t count)
{
    return pool_take(pool, count, sizeof(int64_t));
}

#endif
