#include "solver/auto/strategy.h"

/* Costs are in multiply-adds on operands streamed from memory. BLAS does this many in the time of
 * one. */
static const double BLAS_GAIN = 12;
static const double ROUGH_GAIN = 2.7; /* times that, in low precision */

/* Of a multiply-add on the sketch. */
static const double SKETCH_SHARE = 0.22;

/* Below this cost the direct solver is taken unweighed, as no data makes it slow. */
static const double NEGLIGIBLE = 1e5;

/* A Hessian may always take this many entries, and else as many as the data has. */
static const double FREE_ENTRIES = 16e6;

void strategy_open(struct strategy *strategy, struct smooth *g, struct watch *watch,
                   struct pool *pool)
{
    bool is_operator = g->design && !g->design->stored;
    *strategy = (struct strategy){.g = g, .watch = watch};
    strategy->banded = is_operator || band_is_narrow(g->band, g->n);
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

bool strategy_is_rough(const struct strategy *strategy)
{
    const struct iterative *iterative = &strategy->iterative;
    return strategy->rough ||
           (strategy->iterated && iterative->sketch && iterative->sweeper == iterative->sketch);
}

void strategy_be_precise(struct strategy *strategy)
{
    strategy->precise = true;
    strategy->iterative.sweeper = NULL;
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
    for (int64_t j = 0; j < model->count; j++)
        entries += (double)a->ops->column(a, model->set[j]).count;
    double overhead = 2 * (double)a->rows + 60 * size;
    if (a->sparse)
        return (struct costs){overhead / 2 + 2.5 * entries, (entries * 0.15 + 8 * size) * size};
    double gain = BLAS_GAIN * (dense_may_be_rough(strategy, model) ? ROUGH_GAIN : 1);
    /* A column is still in the cache for its second use, and a small set is there for good. */
    double streaming = entries > 1e5 ? 1.3 : 0.6;
    return (struct costs){overhead + streaming * entries, entries * (size / 2 / gain + 1.5)};
}

/* What the direct solver would cost: now, and had it formed nothing yet. */
struct price {
    double now, whole;
};

static struct price dense_price(const struct strategy *strategy, const struct model *model,
                                struct costs costs)
{
    const struct smooth *g = strategy->g;
    double size = (double)model->count;
    /* With far more coordinates than rows the Hessian's rank is low, and its products are cheap. */
    if (size * size > larger(FREE_ENTRIES, g->product_cost / 4) ||
        (g->design && size > 200 && size > 4 * (double)g->design->rows))
        return (struct price){INFINITY, INFINITY};
    double factoring = size * size * size / (3 * BLAS_GAIN);
    double stepping = 8 * size * size;
    if (g->quadratic && dense_may_be_rough(strategy, model))
        stepping += 3 * costs.product; /* to make up for low precision */
    double known = (double)strategy->known / size;
    double now =
        costs.forming * (1 - known * known) + factoring * (1 - known * known * known) + stepping;
    return (struct price){now < NEGLIGIBLE ? 0 : now, costs.forming + factoring + stepping};
}

/* Products with the true Hessian, or with the sketch's. */
struct products {
    double each;
    double reach;   /* see sketch_reach; 0 for the true one */
    double renewal; /* the cost of exact slopes, which are due each time that the reach is spent */
};

static double cost_of_products(const struct strategy *strategy, struct products products,
                               double from, double to)
{
    double renewals = products.reach > 0 ? larger(log(to / from) / log(products.reach) - 1, 0) : 0;
    return products.each * iterative_forecast(&strategy->iterative, from, to) +
           products.renewal * renewals;
}

static struct products cheaper_products(struct strategy *strategy, const struct model *model,
                                        struct costs costs, double violation)
{
    struct products exact = {.each = costs.product};
    double reach = sketch_reach(strategy, model);
    if (reach >= 1)
        return exact;
    double rows = (double)strategy->g->design->rows;
    double size = (double)model->count;
    struct products sketched = {.each = rows + (100 + SKETCH_SHARE * rows) * size,
                                .reach = reach,
                                .renewal = 2 * rows * size +
                                           (30 + SKETCH_SHARE * rows) * (double)strategy->g->n};
    return cost_of_products(strategy, sketched, violation, model->tolerance) <
                   cost_of_products(strategy, exact, violation, model->tolerance)
               ? sketched
               : exact;
}

/* What products may cost on this model. A Hessian that never changes serves all later models too,
 * so this one gets only its share of the price, less half of what was spent without it. */
static double budget_for(const struct strategy *strategy, struct products products,
                         double violation, double tolerance, struct price price)
{
    if (isinf(price.now))
        return INFINITY;
    if (strategy->gave_up)
        return 0;
    if (!strategy->g->quadratic)
        return price.now;
    /* While the set is still wrong, much of what is formed now will be dropped again. */
    double reluctance = strategy->aims.tight > strategy->aims.goal ? 2 : 1;
    double share = cost_of_products(strategy, products, violation, tolerance) /
                   cost_of_products(strategy, products, violation, strategy->aims.goal);
    return smaller(price.now, (reluctance * price.whole - strategy->rent / 2) * share);
}

/* A band is factored if that costs no more than a few hundred products, or than the products that
 * have been spent without it. */
static bool band_is_affordable(const struct strategy *strategy, const struct model *model)
{
    struct band_cost cost = banded_cost(model, strategy->g->band);
    double products = larger(300 * strategy->g->product_cost, strategy->rent);
    return cost.entries <= FREE_ENTRIES && cost.work <= larger(100 * NEGLIGIBLE, products);
}

/* Returns whether the model needs no more. */
static bool iterate(struct strategy *strategy, struct model *model, struct products products,
                    double budget)
{
    bool sketched = products.reach > 0;
    double violation = model_violation(model);
    model->tolerance = larger(model->tolerance, products.reach * violation);
    bool solved = iterative_minimise(&strategy->iterative, model, sketched, budget / products.each);
    strategy->rent += strategy->iterative.work * products.each;
    strategy->trust.violation = sketched && solved ? violation : 0;
    /* The sketch's slopes are no start for the direct solver, which must wait for the next model.
     */
    strategy->gave_up = sketched && !solved;
    return solved || sketched;
}

static bool iterate_if_cheaper(struct strategy *strategy, struct model *model)
{
    if (strategy->banded)
        return !band_is_affordable(strategy, model) &&
               iterate(strategy, model, (struct products){.each = strategy->g->product_cost},
                       INFINITY);
    double violation = model_violation(model);
    struct costs costs = costs_of(strategy, model);
    struct price price = dense_price(strategy, model, costs);
    struct products products = cheaper_products(strategy, model, costs, violation);
    double budget = budget_for(strategy, products, violation, model->tolerance, price);
    /* Giving up on the sketch wastes an iteration, so its forecast needs room to be wrong. */
    double margin = products.reach > 0 ? 2 * products.each : 0;
    return cost_of_products(strategy, products, violation, model->tolerance) + margin < budget &&
           iterate(strategy, model, products, budget);
}

riata_error strategy_minimise(struct strategy *strategy, struct model *model)
{
    strategy->iterated = iterate_if_cheaper(strategy, model);
    if (strategy->iterated)
        return RIATA_OK;
    strategy->gave_up = false;
    strategy->trust.violation = 0;
    if (strategy->g->quadratic)
        model->tolerance = strategy->aims.tight;
    return strategy->banded ? banded_minimise(strategy, model) : dense_minimise(strategy, model);
}
