#include "solver/smooth/blocks.h"

bool smooth_fill_band(struct smooth *g, const int64_t *set, int64_t count,
                      const struct watch *watch, struct profile *block)
{
    if (!profile_shape(block, set, count, g->band))
        return false;
    for (int64_t j = 0; j < count && !watch->stopped; j++) {
        int64_t height = block->end[j] - block->first[j];
        smooth_block(g, set + block->first[j], height, set + j, 1, profile_column(block, j),
                     height);
    }
    return true;
}

bool smooth_fill_dense(struct smooth *g, const int64_t *set, int64_t count, int64_t known,
                       struct profile *block)
{
    if (!profile_resize(block, count))
        return false;
    if (known < count) {
        smooth_block(g, set, count, set + known, count - known, profile_column(block, known),
                     block->stride);
        profile_mirror(block, known);
    }
    return true;
}
