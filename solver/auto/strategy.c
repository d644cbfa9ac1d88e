#include "solver/auto/strategy.h"

/* Costs are in multiply-adds on operands streamed from memory. BLAS does this many in the time of
 * one. */
static const double BLAS_GAIN = 12;

/* Below this cost the direct solver is taken unweighed, as no data makes it slow. */
static const double NEGLIGIBLE = 1e5;

/* A Hessian may always take this many entries, and else as many as the data has. */
static const double FREE_ENTRIES = 16e6;

void strategy_open(struct strategy *strategy, struct smooth *g, struct watch *watch,
                   struct pool *pool)
{
    bool is_operator = g->design && !g->design->stored;
    *strategy = (struct strategy){.g = g, .watch = watch};
    strategy->banded = is_operator || g->band < g->n / 8;
    direct_open(&strategy->direct, g->n, watch, pool);
    iterative_open(&strategy->iterative, g, watch, pool);
}

void strategy_close(struct strategy *strategy)
{
    direct_close(&strategy->direct);
}

void strategy_forget(struct strategy *strategy)
{
    strategy->known = strategy->direct.hessian.size = strategy->direct.factor.l.size = 0;
    strategy->rough = false;
}

void strategy_be_precise(struct strategy *strategy)
{
    strategy->precise = true;
    if (strategy->rough)
        strategy_forget(strategy);
}

void strategy_keep(struct strategy *strategy, const int64_t *kept, int64_t count)
{
    while (count > 0 && kept[count - 1] >= strategy->known)
        count--;
    if (count < strategy->known)
        direct_keep(&strategy->direct, kept, count);
    strategy->known = count;
}

/* Of a product with the model's Hessian, and of forming all of that Hessian. */
struct costs {
    double product, forming;
};

static struct costs costs_of(const struct strategy *strategy, const struct model *model)
{
    struct design *a = strategy->g->design;
    double size = (double)model->count;
    if (!a)
        return (struct costs){strategy->g->product_cost, 4 * size * size};
    double entries = 0;
    bool sparse = false;
    for (int64_t j = 0; j < model->count; j++) {
        struct column column = a->ops->column(a, model->set[j]);
        entries += (double)column.count;
        sparse |= column.rows != NULL;
    }
    double overhead = 2 * (double)a->rows + 60 * size;
    if (sparse)
        return (struct costs){overhead + 4 * entries, (entries + 10 * size) * size * TUNE(SPF, 0.4)};
    double gain = dense_may_be_rough(strategy, model) ? 1.7 * BLAS_GAIN : BLAS_GAIN;
    /* A column is still in the cache for its second use, and a small set is there for good. */
    double streaming = entries > 1e5 ? 1.3 : 0.6;
    return (struct costs){overhead + streaming * entries, entries * (size / 2 / gain + 1.5)};
}

/* How many products the direct solver would cost; infinity if its matrices are too large. */
static double dense_price(const struct strategy *strategy, const struct model *model)
{
    const struct smooth *g = strategy->g;
    double size = (double)model->count;
    double known = (double)strategy->known / size;
    if (size * size > larger(FREE_ENTRIES, g->product_cost / 4))
        return INFINITY;
    /* Far more coordinates than rows: the Hessian's rank is low, and its products are cheap. */
    if (g->design && size > 200 && size > 4 * (double)g->design->rows)
        return INFINITY;
    struct costs costs = costs_of(strategy, model);
    double factoring = size * size * size * (1 - known * known * known) / (6 * BLAS_GAIN);
    double cost = costs.forming * (1 - known * known) + factoring + 4 * size * size;
    return cost < TUNE(NEGLIGIBLE, NEGLIGIBLE) ? 0 : cost / costs.product;
}

static bool band_is_affordable(const struct strategy *strategy, const struct model *model)
{
    struct band_cost cost = banded_cost(model, strategy->g->band);
    return cost.entries <= FREE_ENTRIES &&
           cost.work <= larger(1e7, TUNE(BANDWORK, 300) * strategy->g->product_cost);
}

riata_error strategy_minimise(struct strategy *strategy, struct model *model)
{
    struct iterative *iterative = &strategy->iterative;
    double price = INFINITY;
    strategy->iterated = false;
    if (!strategy->banded)
        price = dense_price(strategy, model);
    else if (band_is_affordable(strategy, model))
        return banded_minimise(strategy, model);
    TRACE("    model %ld known %ld price %.1f tol %.2e\n", model->count, strategy->known, price, model->tolerance);
    /* A Hessian that never changes serves to the end of the solve, and is weighed against that. */
    double horizon = strategy->g->quadratic ? smaller(strategy->goal, model->tolerance) : model->tolerance;
    struct budget budget = {price, horizon};
    if (iterative_forecast(iterative, model_violation(model), budget) < price) {
        strategy->iterated = iterative_minimise(iterative, model, budget);
        if (strategy->iterated)
            return RIATA_OK;
    }
    return dense_minimise(strategy, model);
}
