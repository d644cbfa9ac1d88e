/* Two stable counting sorts order the entries, in time linear in their number and the shape. */
#include "api/triplets.h"

#include <string.h>

bool triplets_allocate(struct triplets *triplets, int64_t count, struct arena *arena)
{
    *triplets = (struct triplets){.count = count};
    for (int axis = ROW; axis <= COLUMN; axis++)
        if (!(triplets->place[axis] = arena_take(arena, (double)count * sizeof(int32_t))))
            return false;
    triplets->values = arena_take(arena, (double)count * sizeof(double));
    return triplets->values != NULL;
}

static bool is_sorted_by(const struct triplets *triplets, enum axis axis)
{
    const int32_t *keys = triplets->place[axis];
    for (int64_t e = 1; e < triplets->count; e++)
        if (keys[e] < keys[e - 1])
            return false;
    return true;
}

static bool is_in_order(const struct triplets *triplets)
{
    const int32_t *row = triplets->place[ROW];
    const int32_t *column = triplets->place[COLUMN];
    for (int64_t e = 1; e < triplets->count; e++)
        if (column[e] < column[e - 1] || (column[e] == column[e - 1] && row[e] < row[e - 1]))
            return false;
    return true;
}

/* Where each of the `side` keys would start if the entries were sorted by it, and their end. */
static int64_t *find_starts(const int32_t *keys, int64_t count, int64_t side, struct arena *arena)
{
    int64_t *starts = arena_take(arena, (double)(side + 1) * sizeof *starts);
    if (!starts)
        return NULL;
    memset(starts, 0, (size_t)(side + 1) * sizeof *starts);
    for (int64_t e = 0; e < count; e++)
        starts[keys[e] + 1]++;
    for (int64_t i = 0; i < side; i++)
        starts[i + 1] += starts[i];
    return starts;
}

static bool sort_by(struct triplets *triplets, enum axis axis, int64_t side, struct arena *arena)
{
    if (is_sorted_by(triplets, axis))
        return true;
    struct triplets sorted;
    int64_t *next = find_starts(triplets->place[axis], triplets->count, side, arena);
    if (!next || !triplets_allocate(&sorted, triplets->count, arena))
        return false;
    for (int64_t e = 0; e < triplets->count; e++) {
        int64_t to = next[triplets->place[axis][e]]++;
        sorted.place[ROW][to] = triplets->place[ROW][e];
        sorted.place[COLUMN][to] = triplets->place[COLUMN][e];
        sorted.values[to] = triplets->values[e];
    }
    arena_release(arena, next);
    arena_release(arena, triplets->place[ROW]);
    arena_release(arena, triplets->place[COLUMN]);
    arena_release(arena, triplets->values);
    *triplets = sorted;
    return true;
}

static void sum_duplicates(struct triplets *triplets)
{
    int32_t *row = triplets->place[ROW];
    int32_t *column = triplets->place[COLUMN];
    int64_t kept = 0;
    for (int64_t e = 0; e < triplets->count;) {
        row[kept] = row[e];
        column[kept] = column[e];
        double sum = 0;
        for (; e < triplets->count && row[e] == row[kept] && column[e] == column[kept]; e++)
            sum += triplets->values[e];
        triplets->values[kept] = sum;
        kept += sum != 0;
    }
    triplets->count = kept;
}

int64_t *triplets_compress(struct triplets *triplets, int64_t rows, int64_t cols,
                           struct arena *arena)
{
    if (!is_in_order(triplets) &&
        !(sort_by(triplets, ROW, rows, arena) && sort_by(triplets, COLUMN, cols, arena)))
        return NULL;
    sum_duplicates(triplets);
    int64_t *starts = find_starts(triplets->place[COLUMN], triplets->count, cols, arena);
    if (!starts) /* a release now would hide that the limit was passed */
        return NULL;
    arena_release(arena, triplets->place[COLUMN]);
    triplets->place[COLUMN] = NULL;
    return starts;
}
