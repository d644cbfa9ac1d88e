#include "solver/auto/iterative.h"

/* After so much work it returns, so that the iterate is reported and the working set renewed. */
static const double MOST_WORK = 1000;

enum { GRADIENT_STEPS = 30, FIRST_PRODUCTS = 40 };

static bool has_columns(const struct smooth *g)
{
    return g->design && g->design->stored;
}

void iterative_open(struct iterative *solver, struct smooth *g, struct watch *watch,
                    struct pool *pool)
{
    *solver = (struct iterative){.g = g,
                                 .watch = watch,
                                 .diagonal = pool_doubles(pool, g->n),
                                 .face = pool_indices(pool, g->n),
                                 .face_set = pool_indices(pool, g->n)};
    for (size_t j = 0; j < sizeof solver->vector / sizeof *solver->vector; j++)
        solver->vector[j] = pool_doubles(pool, g->n);
    if (has_columns(g)) {
        solver->residual = pool_doubles(pool, g->design->rows);
        solver->h_products = pool_doubles(pool, g->n);
    }
}

/* Without columns, the squared norms stand in for the diagonal. */
static void find_diagonal(struct iterative *solver, const struct model *model)
{
    const struct smooth *g = solver->g;
    if (has_columns(g)) {
        sweeps_measure(solver, model);
        return;
    }
    for (int64_t j = 0; j < model->count; j++)
        solver->diagonal[j] =
            model->norm[j] * model->norm[j] + (g->ridge ? g->ridge[model->set[j]] : 0);
}

enum outcome { SOLVED, SLOWED, TOO_SLOW };

/* Sweeps while they converge fast or still change many signs. */
static enum outcome sweep(struct iterative *solver, struct model *model, double budget)
{
    struct sweeps sweeps = sweeps_begin(solver, model);
    enum outcome outcome = SLOWED;
    double before = INFINITY;
    for (int count = 0; count < TUNE(ISWEEPS, 20) && !watch_poll(solver->watch); count++) {
        struct progress progress = sweeps_next(solver, model, &sweeps);
        double rate = count ? progress.violation / before : 0.5;
        TRACE("      sweep viol %.2e changes %ld\n", progress.violation, progress.changes);
        /* A sweep meets the violations that the one before it left. */
        if (progress.violation * smaller(1, 1.5 * rate) <= model->tolerance)
            return SOLVED;
        before = progress.violation;
        double to_go = log(model->tolerance / before) / log(smaller(rate, 0.99));
        if (count && solver->work + to_go > budget) {
            outcome = TOO_SLOW;
            break;
        }
        if (count && rate > TUNE(RATE, 0.6) && progress.changes <= model->count / TUNE(SETTLED, 100))
            break;
    }
    sweeps_end(solver, model, &sweeps);
    return outcome;
}

bool iterative_minimise(struct iterative *solver, struct model *model, double budget)
{
    find_diagonal(solver, model);
    double limit = solver->work + MOST_WORK;
    int64_t products = FIRST_PRODUCTS;
    for (int cycle = 0; cycle < 100 && solver->work < limit && !watch_poll(solver->watch); cycle++) {
        if (solver->work > budget)
            return false;
        enum outcome outcome = SLOWED;
        if (has_columns(solver->g))
            outcome = sweep(solver, model, budget);
        else
            gradient_steps(solver, model, GRADIENT_STEPS);
        if (outcome != SLOWED)
            return outcome == SOLVED;
        if (model_violation(model) <= model->tolerance)
            break;
        if (conjugate_step(solver, model, products))
            products *= 2;
        TRACE("      cg work %.1f viol %.2e\n", solver->work, model_violation(model));
        if (model_violation(model) <= model->tolerance)
            break;
    }
    return true;
}
