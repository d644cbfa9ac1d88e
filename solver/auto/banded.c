/* The strategy for a banded Hessian. Where neighbours in the working set lie farther apart than
 * the band, the model falls into pieces, and a piece that is already solved costs nothing. */
#include "solver/auto/strategy.h"
#include "solver/smooth/blocks.h"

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
    if (!smooth_fill_band(strategy->g, piece->set, piece->count, strategy->watch,
                          &strategy->direct.hessian))
        return RIATA_ERROR_MEMORY;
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
