#include "solver/auto/iterative.h"

/* After so much work it returns, so that the iterate is reported and the working set renewed. */
static const double MOST_WORK = 1000;

/* A sweep that leaves more than this share of the violation. */
static const double SLOW = 0.7;

enum { GRADIENT_STEPS = 30, FIRST_PRODUCTS = 40, MOST_SWEEPS = 20, MOST_CYCLES = 100 };

static bool has_columns(const struct smooth *g)
{
    return g->design && g->design->stored;
}

void iterative_open(struct iterative *solver, struct smooth *g, struct watch *watch,
                    struct pool *pool)
{
    *solver = (struct iterative){.g = g,
                                 .watch = watch,
                                 .pace = 0.6, /* as on independent columns */
                                 .diagonal = pool_doubles(pool, g->n),
                                 .face = pool_indices(pool, g->n),
                                 .face_set = pool_indices(pool, g->n)};
    for (size_t j = 0; j < sizeof solver->vector / sizeof *solver->vector; j++)
        solver->vector[j] = pool_doubles(pool, g->n);
    if (has_columns(g))
        solver->columns = (g->design->sparse ? sparse_sweeper_open : column_sweeper_open)(g, pool);
    if (has_columns(g) && g->design->sketch)
        solver->sketch = sketch_sweeper_open(g, pool);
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

double iterative_forecast(const struct iterative *solver, double from, double to)
{
    const double setting_up = 1;
    return setting_up + solver->pace * log(clip(from / to, 1, 1e16));
}

/* Sweeps that shrink the violation by `rate` suggest a condition number of 1 / (1 - rate), of
 * which conjugate gradients feel only the root. */
static double pace_at(double rate)
{
    rate = clip(rate, 1e-3, 0.99);
    return smaller(-1 / log(rate), 1.5 / sqrt(1 - rate));
}

/* Work done is lost either way, but it is evidence against a forecast that has been too hopeful. */
static bool is_within(const struct iterative *solver, const struct model *model, double violation,
                      double budget)
{
    return solver->work / 2 + iterative_forecast(solver, violation, model->tolerance) <= budget;
}

enum outcome { SOLVED, SLOWED, TOO_SLOW };

/* Sweeps while they converge fast or still change many signs. */
static enum outcome sweep(struct iterative *solver, struct model *model, double budget)
{
    sweeps_begin(solver, model);
    enum outcome outcome = SLOWED;
    double first = model_violation(model);
    double earlier[2] = {0}; /* the violations of the last two sweeps */
    for (int count = 0; count < MOST_SWEEPS && !watch_poll(solver->watch); count++) {
        struct progress progress = sweeps_next(solver, model);
        double violation = progress.violation;
        double rate = 1;
        if (count) {
            rate = count > 1 ? sqrt(violation / earlier[1]) : violation / earlier[0];
            solver->pace = sqrt(solver->pace * pace_at(rate));
        }
        earlier[1] = earlier[0];
        earlier[0] = violation;
        /* A sweep meets the violations that the one before it left. */
        if (violation * smaller(1, 1.5 * rate) <= model->tolerance)
            return SOLVED;
        /* Slow sweeps that have come far, and near to the tolerance, are not worth its last part.
         */
        if (rate > SLOW && violation <= smaller(3 * model->tolerance, first / 5))
            return SOLVED;
        if (count && !is_within(solver, model, violation, budget)) {
            outcome = TOO_SLOW;
            break;
        }
        bool settled = progress.changes <= model->count / 100;
        if (count && settled && rate > SLOW)
            break;
    }
    sweeps_end(solver, model);
    return outcome;
}

static double pace_so_far(const struct iterative *solver, double first, double violation)
{
    return solver->work / log(clip(first / violation, 2, 1e16));
}

bool iterative_minimise(struct iterative *solver, struct model *model, bool sketched, double budget)
{
    solver->sweeper = sketched ? solver->sketch : solver->columns;
    find_diagonal(solver, model);
    solver->work = 0;
    double first = model_violation(model);
    int64_t products = FIRST_PRODUCTS;
    for (int cycle = 0; cycle < MOST_CYCLES && solver->work < MOST_WORK; cycle++) {
        enum outcome outcome = SLOWED;
        if (has_columns(solver->g))
            outcome = sweep(solver, model, budget);
        else
            gradient_steps(solver, model, GRADIENT_STEPS);
        if (outcome == SOLVED && cycle > 0) /* the first sweeps after a Newton step flatter */
            solver->pace = pace_so_far(solver, first, model->tolerance);
        if (outcome != SLOWED)
            return outcome == SOLVED;
        if (model_violation(model) <= model->tolerance)
            break;
        if (conjugate_step(solver, model, (int64_t)smaller((double)products, budget / 2 + 1)))
            products = least(2 * products, (int64_t)MOST_WORK);
        double violation = model_violation(model);
        double pace = pace_so_far(solver, first, violation);
        /* One step that leaves its face says little, as the next sweeps mend most of that. */
        solver->pace = cycle > 0 ? pace : smaller(pace, sqrt(pace * solver->pace));
        if (violation <= model->tolerance || watch_poll(solver->watch))
            break;
        if (!is_within(solver, model, violation, budget))
            return false;
    }
    return true;
}
