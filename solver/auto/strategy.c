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
        return (struct costs){overhead + 4 * entries, (entries * 0.15 + 8 * size) * size};
    double gain = dense_may_be_rough(strategy, model) ? 1.7 * BLAS_GAIN : BLAS_GAIN;
    /* A column is still in the cache for its second use, and a small set is there for good. */
    double streaming = entries > 1e5 ? 1.3 : 0.6;
    return (struct costs){overhead + streaming * entries, entries * (size / 2 / gain + 1.5)};
}

/* What the direct solver would cost, in products: now, and had it formed nothing yet. */
struct price {
    double now, whole;
};

static struct price dense_price(const struct strategy *strategy, const struct model *model)
{
    const struct smooth *g = strategy->g;
    double size = (double)model->count;
    /* With far more coordinates than rows the Hessian's rank is low, and its products are cheap. */
    if (size * size > larger(FREE_ENTRIES, g->product_cost / 4) ||
        (g->design && size > 200 && size > 4 * (double)g->design->rows))
        return (struct price){INFINITY, INFINITY};
    struct costs costs = costs_of(strategy, model);
    double factoring = size * size * size / (3 * BLAS_GAIN);
    double stepping = 8 * size * size;
    if (g->quadratic && dense_may_be_rough(strategy, model))
        stepping += 3 * costs.product; /* to make up for single precision */
    double known = (double)strategy->known / size;
    double now =
        costs.forming * (1 - known * known) + factoring * (1 - known * known * known) + stepping;
    return (struct price){now < NEGLIGIBLE ? 0 : now / costs.product,
                          (costs.forming + factoring + stepping) / costs.product};
}

/* A Hessian that never changes serves all later models. It is as good as bought if the products
 * spent without it, and those to the end of this solve, come to twice its price. */
static bool products_are_cheaper(const struct strategy *strategy, const struct model *model,
                                 struct price price)
{
    double violation = model_violation(model);
    double to_the_end = iterative_forecast(&strategy->iterative, violation, strategy->aims.goal);
    if (strategy->g->quadratic && strategy->rent + to_the_end > 2 * price.whole)
        return false;
    return iterative_forecast(&strategy->iterative, violation, model->tolerance) < price.now;
}

/* A band is factored if that costs no more than a few hundred products, or than the products that
 * have been spent without it. */
static bool band_is_affordable(const struct strategy *strategy, const struct model *model)
{
    struct band_cost cost = banded_cost(model, strategy->g->band);
    double products = larger(300, strategy->rent);
    return cost.entries <= FREE_ENTRIES &&
           cost.work <= larger(100 * NEGLIGIBLE, products * strategy->g->product_cost);
}

riata_error strategy_minimise(struct strategy *strategy, struct model *model)
{
    struct price price = {INFINITY, INFINITY};
    if (!strategy->banded)
        price = dense_price(strategy, model);
    strategy->iterated = strategy->banded
                             ? !band_is_affordable(strategy, model)
                             : isinf(price.now) || products_are_cheaper(strategy, model, price);
    if (strategy->iterated) {
        strategy->iterated = iterative_minimise(&strategy->iterative, model, price.now);
        strategy->rent += strategy->iterative.work;
    }
    if (strategy->iterated)
        return RIATA_OK;
    if (strategy->g->quadratic)
        model->tolerance = strategy->aims.tight;
    return strategy->banded ? banded_minimise(strategy, model) : dense_minimise(strategy, model);
}
