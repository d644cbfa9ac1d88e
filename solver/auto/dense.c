/* The strategy for a dense Hessian, which is kept from one working set, and one w, to the next. */
#include "solver/auto/strategy.h"

riata_error dense_minimise(struct strategy *strategy, struct model *model)
{
    struct profile *hessian = &strategy->direct.hessian;
    int64_t known = strategy->known;
    if (!profile_resize(hessian, model->count))
        return RIATA_ERROR_MEMORY;
    if (known < model->count) {
        smooth_block(strategy->g, model->set, model->count, model->set + known,
                     model->count - known, profile_column(hessian, known), hessian->stride);
        if (watch_poll(strategy->watch)) {
            strategy_forget(strategy);
            return RIATA_OK;
        }
        profile_mirror(hessian, known);
        strategy->known = model->count;
    }
    return direct_minimise(&strategy->direct, model);
}
