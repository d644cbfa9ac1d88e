#include "api/history.h"

void history_clear(struct history *history)
{
    history->seen = 0;
    history->stride = 1;
    history->count = 0;
}

void history_add(struct history *history, const riata_iteration *iteration)
{
    if (iteration->iteration == 0)
        history_clear(history);
    /* Place i is for iteration i * stride. Until that comes, the latest one stands in for it. */
    int64_t place = (history->seen + history->stride - 1) / history->stride;
    if (place == HISTORY_LIMIT) {
        place /= 2;
        history->stride *= 2;
        for (int64_t i = 1; i < place; i++)
            history->kept[i] = history->kept[2 * i];
    }
    history->kept[place] = *iteration;
    history->count = place + 1;
    history->seen++;
}
