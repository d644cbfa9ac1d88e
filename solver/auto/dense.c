/* The strategy for a dense Hessian, which is kept from one working set, and one w, to the next. */
#include "solver/auto/strategy.h"
#include "solver/smooth/blocks.h"

/* A Hessian in low precision is wrong by about this share of its diagonal. With exact slopes,
 * each Newton step still gains digits as long as every pivot is far above that. */
static const double ROUGH_ERROR = 1e-6;
static const double LEAST_ROUGH_PIVOT = 1e-3;

/* It pays where forming the Hessian far outweighs the extra steps. */
bool dense_may_be_rough(const struct strategy *strategy, const struct model *model)
{
    const struct smooth *g = strategy->g;
    return !strategy->precise && g->design && g->scale && g->design->rows > 3 * model->count &&
           (!g->quadratic || model->count > 100);
}

static bool is_ill_conditioned(const struct direct *direct)
{
    const struct cholesky *factor = &direct->factor;
    for (int64_t slot = 0; slot < factor->l.size; slot++) {
        int64_t j = factor->member[slot];
        double inverse = factor->l.inverse[slot];
        if (j >= 0 &&
            LEAST_ROUGH_PIVOT * profile_diagonal(&direct->hessian, j) * inverse * inverse > 1)
            return true;
    }
    return false;
}

static bool extend(struct strategy *strategy, const struct model *model)
{
    struct smooth *g = strategy->g;
    bool rough = strategy->known < model->count && dense_may_be_rough(strategy, model);
    if (rough)
        g->design->rough = strategy->rough = true;
    bool filled =
        smooth_fill_dense(g, model->set, model->count, strategy->known, &strategy->direct.hessian);
    if (rough)
        g->design->rough = false;
    strategy->known = model->count;
    return filled;
}

riata_error dense_minimise(struct strategy *strategy, struct model *model)
{
    if (!extend(strategy, model))
        return RIATA_ERROR_MEMORY;
    if (strategy->watch->stopped) {
        strategy_forget(strategy);
        return RIATA_OK;
    }
    strategy->direct.error = strategy->rough ? ROUGH_ERROR : 0;
    riata_error error = direct_minimise(&strategy->direct, model);
    if (strategy->rough && is_ill_conditioned(&strategy->direct))
        strategy_be_precise(strategy);
    return error;
}
