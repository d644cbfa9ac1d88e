#include "solver/select/dependence.h"

#include "solver/linalg/cholesky.h"
#include "solver/smooth/blocks.h"

/* A pivot over its diagonal entry is 1 - R^2, of that column on those before it. The shift keeps
 * it above 0. */
static const double LEAST_PIVOT = 1e-10;
static const double SHIFT = 1e-13;

riata_error find_dependence(struct smooth *g, const int64_t *set, int64_t count,
                            struct watch *watch, bool *dependent)
{
    struct pool pool = {0};
    struct profile hessian = {0};
    struct cholesky factor = {0};
    int64_t *members = pool_indices(&pool, count);
    for (int64_t j = 0; members && j < count; j++)
        members[j] = j;
    smooth_freeze(g, 1);
    enum factoring outcome = OUT_OF_MEMORY;
    if (members && smooth_fill_dense(g, set, count, 0, &hessian))
        outcome = watch->stopped ? INTERRUPTED
                                 : cholesky_factor(&factor, &hessian, members, count, SHIFT, watch);
    *dependent = outcome == NOT_DEFINITE;
    for (int64_t j = 0; outcome == FACTORED && j < count; j++) {
        double inverse = factor.l.inverse[j];
        *dependent |= LEAST_PIVOT * profile_diagonal(&hessian, j) * inverse * inverse > 1;
    }
    cholesky_free(&factor);
    profile_free(&hessian);
    pool_release(&pool);
    return outcome == OUT_OF_MEMORY ? RIATA_ERROR_MEMORY : RIATA_OK;
}

/* A hash table of the support: one column for each correlation, and -1 in an empty slot. */
struct index {
    const float *correlations;
    int32_t *slots;
    uint32_t mask;
};

/* The slot that holds column k's correlation, or would. */
static int32_t *slot_of(const struct index *index, int64_t k)
{
    uint32_t at = 0;
    memcpy(&at, &index->correlations[k], sizeof at);
    at = (uint32_t)((at * 0x9E3779B97F4A7C15U) >> 32);
    for (;; at++) {
        int32_t *slot = &index->slots[at & index->mask];
        if (*slot < 0 || index->correlations[*slot] == index->correlations[k])
            return slot;
    }
}

static bool index_support(struct index *index, const riata_point *point, struct pool *pool)
{
    int64_t size = 1024;
    while (size < 8 * point->nonzeros && size <= INT32_MAX)
        size *= 2;
    index->mask = (uint32_t)(size - 1);
    index->slots = pool_take(pool, size, sizeof *index->slots);
    if (!index->slots)
        return false;
    memset(index->slots, -1, (size_t)size * sizeof *index->slots);
    for (int64_t j = 0; j < point->nonzeros; j++)
        *slot_of(index, point->indices[j]) = (int32_t)point->indices[j];
    return true;
}

riata_error find_twins(const struct task *task, const riata_point *point, const float *correlations,
                       struct watch *watch, int64_t pair[2])
{
    enum { MOST_TRIES = 8 };
    struct pool pool = {0};
    struct index index = {.correlations = correlations};
    riata_error error = index_support(&index, point, &pool) ? RIATA_OK : RIATA_ERROR_MEMORY;
    bool found = false;
    for (int64_t k = 0, tries = 0; k < task->coefficients && tries < MOST_TRIES && !found && !error;
         k++) {
        int64_t twin = *slot_of(&index, k);
        if (twin < 0 || twin == k || task->g->norm[k] == 0)
            continue;
        tries++;
        pair[0] = least(k, twin);
        pair[1] = most(k, twin);
        error = find_dependence(task->g, pair, 2, watch, &found);
    }
    if (!found)
        pair[0] = pair[1] = -1;
    pool_release(&pool);
    return error;
}
