/* The strategy for a banded Hessian. Where neighbours in the working set lie farther apart than
 * the band, the model falls into pieces, and a piece that is already solved costs nothing. */
#include "solver/auto/strategy.h"

static int64_t end_of_piece(const struct model *model, int64_t from, int64_t band)
{
    int64_t end = from + 1;
    while (end < model->count && model->set[end] - model->set[end - 1] <= band)
        end++;
    return end;
}

struct band_cost banded_cost(const struct model *model, int64_t band)
{
    struct band_cost cost = {0};
    double entries = 0;
    for (int64_t j = 0, first = 0; j < model->count; j++) {
        while (model->set[j] - model->set[first] > band)
            first++;
        double height = (double)(j - first + 1);
        entries = first == j ? 1 : entries + 2 * height;
        cost.entries = larger(cost.entries, entries);
        cost.work += height * height / 2;
    }
    return cost;
}

static riata_error minimise_piece(struct strategy *strategy, struct model *piece)
{
    struct profile *hessian = &strategy->direct.hessian;
    if (!profile_shape(hessian, piece->set, piece->count, strategy->g->band))
        return RIATA_ERROR_MEMORY;
    for (int64_t j = 0; j < piece->count && !strategy->watch->stopped; j++) {
        int64_t height = hessian->end[j] - hessian->first[j];
        smooth_block(strategy->g, piece->set + hessian->first[j], height, piece->set + j, 1,
                     profile_column(hessian, j), height);
    }
    return strategy->watch->stopped ? RIATA_OK : direct_minimise(&strategy->direct, piece);
}

riata_error banded_minimise(struct strategy *strategy, struct model *model)
{
    enum { STRETCH = 1024 }; /* coordinates between two looks at the watch */
    riata_error error = RIATA_OK;
    for (int64_t from = 0, end = 0; from < model->count && !error; from = end) {
        end = end_of_piece(model, from, strategy->g->band);
        if (end / STRETCH > from / STRETCH && watch_poll(strategy->watch))
            break;
        struct model piece = model_part(model, from, end - from);
        if (model_violation(&piece) > model->tolerance)
            error = minimise_piece(strategy, &piece);
    }
    return error;
}
