#include "solver/newton/hessian.h"

#include <stdlib.h>

#include "solver/smooth/blocks.h"

static bool reserve(struct hessian *h, int64_t longest)
{
    if (!h->slot) {
        h->slot = pool_indices(&h->pool, longest);
        h->coordinate = pool_indices(&h->pool, longest);
        h->diagonal = pool_doubles(&h->pool, longest);
        h->kept = pool_indices(&h->pool, longest);
    }
    return !h->pool.failed;
}

static int compare(const void *a, const void *b)
{
    int64_t left = *(const int64_t *)a;
    int64_t right = *(const int64_t *)b;
    return (left > right) - (left < right);
}

/* The coordinates that are known come first, and then the others in the system's order. */
static void assign_slots(struct hessian *h, const struct system *system)
{
    for (int64_t j = 0; j < system->count; j++)
        h->slot[j] = -1;
    int64_t count = 0;
    for (int64_t i = 0; i < h->known; i++) {
        const int64_t *found =
            bsearch(&h->coordinate[i], system->set, (size_t)system->count, sizeof *found, compare);
        if (!found)
            continue;
        h->kept[count] = i;
        h->diagonal[count] = h->diagonal[i];
        h->slot[found - system->set] = count++;
    }
    if (count < h->known)
        profile_keep(&h->matrix, h->kept, count);
    h->known = count;
    for (int64_t j = 0; j < system->count; j++) {
        if (h->slot[j] < 0)
            h->slot[j] = count++;
        h->coordinate[h->slot[j]] = system->set[j];
    }
}

enum outcome hessian_load(struct hessian *h, const struct system *system)
{
    bool banded = system_is_banded(system);
    if (!reserve(h, system->g->block))
        return NO_MEMORY;
    assign_slots(h, system);
    if (banded ? !smooth_fill_band(system->g, system->set, system->count, system->watch, &h->matrix)
               : !smooth_fill_dense(system->g, h->coordinate, system->count, h->known, &h->matrix))
        return NO_MEMORY;
    if (watch_poll(system->watch))
        return STOPPED;
    for (int64_t j = 0; j < system->count; j++) {
        if (j >= h->known)
            h->diagonal[j] = profile_diagonal(&h->matrix, j);
        h->matrix.values[h->matrix.offset[j] + j] = h->diagonal[j] + system->mu;
    }
    h->known = system->g->quadratic && !banded ? system->count : 0;
    return DONE;
}

void hessian_free(struct hessian *h)
{
    profile_free(&h->matrix);
    pool_release(&h->pool);
    *h = (struct hessian){0};
}
