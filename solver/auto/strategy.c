#include "solver/auto/strategy.h"

/* Costs are in multiply-adds on operands streamed from memory. BLAS does this many in the time of
 * one. */
static const double BLAS_GAIN = 12;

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
}

void strategy_keep(struct strategy *strategy, const int64_t *kept, int64_t count)
{
    while (count > 0 && kept[count - 1] >= strategy->known)
        count--;
    if (count < strategy->known)
        direct_keep(&strategy->direct, kept, count);
    strategy->known = count;
}

/* Of a product with the model's Hessian. */
static double product_cost(const struct smooth *g, const struct model *model)
{
    struct design *a = g->design;
    if (!a || !a->stored)
        return g->product_cost;
    double cost = 2 * (double)a->rows;
    for (int64_t j = 0; j < model->count; j++) {
        struct column column = a->ops->column(a, model->set[j]);
        cost += 40 + (double)column.count * (column.rows ? 4 : 1.5);
    }
    return cost;
}

/* How many products the dense Hessian and its factor would cost; infinity if they are too large. */
static double dense_price(const struct strategy *strategy, const struct model *model)
{
    const struct smooth *g = strategy->g;
    double size = (double)model->count;
    double known = (double)strategy->known;
    if (size * size > larger(FREE_ENTRIES, g->product_cost / 4))
        return INFINITY;
    /* Far more coordinates than rows: the Hessian's rank is low, and its products are cheap. */
    if (g->design && size > 200 && size > 4 * (double)g->design->rows)
        return INFINITY;
    double product = product_cost(g, model);
    double forming = g->design ? product * (size - known * known / size) / (3 * BLAS_GAIN) : 0;
    double factoring = (size * size * size - known * known * known) / (6 * BLAS_GAIN);
    return (forming + factoring + 4 * size * size) / product;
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
    if (price > (strategy->sweeps_slow ? TUNE(SLOWPRICE, 300) : TUNE(PRICE, 5))) {
        iterative->work = 0;
        strategy->iterated = iterative_minimise(iterative, model, price);
        if (strategy->iterated)
            return RIATA_OK;
        strategy->sweeps_slow = true;
    }
    return dense_minimise(strategy, model);
}
