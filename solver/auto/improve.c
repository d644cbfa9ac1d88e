/* Proximal Newton steps on the working set: minimise the model, then search along the way there. */
#include "solver/auto/auto.h"

static const double LEAST_DAMPING = 1e-24;

enum { MOST_STEPS = 20, MOST_HALVINGS = 30 };

/* The way from x to the model's z. On it the l1 term is at most its chord, so
 * psi(t) = g(x + t (z - x)) + t * penalty_change bounds the change of J, and is convex. */
struct line {
    double value; /* g at x */
    double penalty_change;
    double slope; /* psi'(0) */
    double noise; /* of the values */
};

static double slope_along(const struct workspace *work, const double *slopes)
{
    const struct model *model = &work->model;
    double sum = 0;
    for (int64_t j = 0; j < model->count; j++)
        if (model->z[j] != work->x[j]) /* term by term, as the two parts nearly cancel */
            sum += slopes[j] * (model->z[j] - work->x[j]) +
                   model->weight[j] * (fabs(model->z[j]) - fabs(work->x[j]));
    return sum;
}

static struct line line_to_model(const struct workspace *work)
{
    const struct model *model = &work->model;
    struct line line = {.value = work->task->g->value, .slope = slope_along(work, work->slopes)};
    double penalty = 0;
    for (int64_t j = 0; j < model->count; j++)
        if (model->z[j] != 0 || work->x[j] != 0) {
            line.penalty_change += model->weight[j] * (fabs(model->z[j]) - fabs(work->x[j]));
            penalty += model->weight[j] * fabs(work->x[j]);
        }
    line.noise = 1e-13 * (fabs(line.value) + penalty);
    return line;
}

/* Returns psi(t) - psi(0). */
static double go(struct workspace *work, const struct line *line, double t)
{
    const struct model *model = &work->model;
    struct smooth *g = work->task->g;
    for (int64_t j = 0; j < model->count; j++) {
        double x = t == 1 ? model->z[j] : work->x[j] + t * (model->z[j] - work->x[j]);
        g->x[model->set[j]] = t == 0 ? work->x[j] : clip(x, model->lower[j], model->upper[j]);
    }
    return (smooth_move(g, g->x) - line->value) + t * line->penalty_change;
}

/* Near the solution the values drown in rounding long before the slopes do. Where psi still falls
 * at t, it has fallen all the way; and a Newton step ends where psi' is nearly 0. */
static bool slope_accepts(struct workspace *work, const struct line *line, double change)
{
    struct model *model = &work->model;
    smooth_slopes(work->task->g, model->set, model->count, model->slope);
    double slope = slope_along(work, model->slope);
    return slope <= 0 || (slope <= -line->slope / 2 && change <= line->noise);
}

/* Returns the step taken, which is 0 if J could not be lowered. */
static double search(struct workspace *work)
{
    struct line line = line_to_model(work);
    if (!(line.slope < 0 && isfinite(line.slope)))
        return 0;
    double t = 1;
    for (int tries = 0; tries < MOST_HALVINGS; tries++) {
        double change = go(work, &line, t);
        if (isfinite(change) &&
            (change <= 0.01 * t * line.slope ||
             (change <= 1e6 * line.noise && slope_accepts(work, &line, change))))
            return t;
        if (watch_poll(work->watch))
            break;
        /* The minimum of the parabola through psi(0), psi'(0) and psi(t). */
        double share = isfinite(change) ? t * line.slope / (2 * (t * line.slope - change)) : 0;
        t *= clip(share, 0.1, 0.5);
    }
    go(work, &line, 0);
    return 0;
}

static void adjust_damping(struct workspace *work, double t)
{
    if (t == 1)
        work->damping = larger(work->damping / 10, LEAST_DAMPING);
    else
        work->damping = clip(work->damping * 3 / larger(t, 0.01), 1e-6, 1);
}

/* Takes the smooth term's point as the centre of the next model. */
static void recentre(struct workspace *work)
{
    struct model *model = &work->model;
    struct smooth *g = work->task->g;
    smooth_slopes(g, model->set, model->count, work->slopes);
    for (int64_t j = 0; j < model->count; j++) {
        model->z[j] = work->x[j] = g->x[model->set[j]];
        model->slope[j] = work->slopes[j];
    }
}

riata_error improve(struct workspace *work, bool *moved)
{
    struct model *model = &work->model;
    struct smooth *g = work->task->g;
    double target = work->strategy.aims.loose;
    double violation = model_violation(model);
    for (int step = 0; step < MOST_STEPS && violation > target; step++) {
        bool fresh = !work->frozen;
        if (fresh) {
            smooth_freeze(g, work->damping);
            strategy_forget(&work->strategy);
        }
        model->tolerance = g->quadratic ? target : larger(target / 2, violation * 0.1);
        riata_error error = strategy_minimise(&work->strategy, model);
        work->has_slopes = false;
        if (error)
            return error;
        double t = search(work);
        *moved |= t > 0;
        work->frozen = g->quadratic;
        if (g->quadratic || watch_poll(work->watch) || (t == 0 && fresh && work->damping == 1))
            break;
        if (fresh)
            adjust_damping(work, t);
        recentre(work);
        work->has_slopes = true;
        double before = violation;
        violation = model_violation(model);
        /* A formed Hessian is dear, and is kept for as long as it gains half a digit a step. */
        work->frozen = work->strategy.known && t == 1 && violation < before * 0.3;
    }
    return RIATA_OK;
}
