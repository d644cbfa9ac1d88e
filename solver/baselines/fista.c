/* FISTA, of Beck and Teboulle (2009): proximal gradient steps from a point extrapolated along the
 * last move, with backtracking. Two later refinements are in common use, and are made here too:
 * steps may also grow (Scheinberg, Goldfarb and Bai, 2014), and the momentum is dropped when it
 * opposes the step (O'Donoghue and Candes, 2015). */
#include "solver/baselines/descent.h"
#include "solver/kernels/kernels.h"

static const double EASING = 0.9; /* of alpha, before each step */

struct momentum {
    double t;     /* 0 for none */
    double alpha; /* of the last step */
    /* The last iterate and the move to it; the same for a quadratic's gradient, else NULL. */
    double *x, *move;
    double *gradient, *gradient_move;
};

/* move = now - last; last = now */
static void advance(int64_t n, const double *restrict now, double *restrict last,
                    double *restrict move)
{
    for (int64_t k = 0; k < n; k++) {
        move[k] = now[k] - last[k];
        last[k] = now[k];
    }
}

static void extend(int64_t n, const double *from, double share, const double *move,
                   double *restrict out)
{
    for (int64_t k = 0; k < n; k++)
        out[k] = from[k] + share * move[k];
}

/* Takes x + share * move as the base; false if g is not finite there. A quadratic's gradient
 * extends alike, so it needs no evaluation. */
static bool extrapolate(struct descent *d, const struct momentum *m, double share)
{
    struct smooth *g = d->g;
    if (m->gradient) {
        extend(g->n, m->x, share, m->move, d->x);
        extend(g->n, m->gradient, share, m->gradient_move, d->gradient);
        d->value = NAN;
        return true;
    }
    extend(g->n, m->x, share, m->move, g->x);
    if (!isfinite(smooth_move(g, g->x)))
        return false;
    descent_rebase(d);
    return true;
}

/* g(y + s) <= g(y) + gradient's + alpha |s|^2 / 2, where y depends on alpha through t. */
static bool search(struct descent *d, struct momentum *m)
{
    struct trial trial;
    do {
        double t = (1 + sqrt(1 + 4 * m->t * m->t * (d->alpha / m->alpha))) / 2;
        if (!extrapolate(d, m, larger(m->t - 1, 0) / t)) {
            m->t = 0;
            t = 1;
            extrapolate(d, m, 0);
        }
        trial = descent_propose(d);
        if (descent_evaluate(d, &trial, trial.slope + trial.length / 2)) {
            m->t = t;
            m->alpha = d->alpha;
            return true;
        }
    } while (descent_shorten(d, &trial));
    return false;
}

static void iterate(struct descent *d)
{
    struct smooth *g = d->g;
    int64_t n = g->n;
    struct momentum m = {0, d->alpha, d->spare, d->spare + n, NULL, NULL};
    if (g->quadratic) {
        m.gradient = d->spare + 2 * n;
        m.gradient_move = d->spare + 3 * n;
    }
    while (descent_report(d)) {
        advance(n, g->x, m.x, m.move);
        if (m.gradient)
            advance(n, smooth_gradient(g), m.gradient, m.gradient_move);
        if (m.t > 0 && kernels->dot(n, d->step, m.move) < 0)
            m.t = 0;
        descent_rescale(d, EASING);
        if (!search(d, &m))
            return;
    }
}

riata_error fista_solve(struct run *run)
{
    return descent_run(run, run->task->g->quadratic ? 4 : 2, iterate);
}
