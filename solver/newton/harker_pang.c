/* Harker and Pang's damped Newton method for H(x) = min(x, N x + z) = 0, from x = 0.
 *
 * H is affine between its kinks, where x_i = y_i, so the Newton point is the basic solution of the
 * piece on which the iterate lies. The method ends when that is feasible. */
#include "solver/base/scalar.h"
#include "solver/newton/lcp.h"

static const double SIGMA = 1e-4;
enum { HALVINGS = 60 };

static double between(double from, double to, double t)
{
    return from + t * (to - from);
}

/* |H|^2, a share t of the way to the Newton point. */
static double merit(const struct lcp *lcp, double t)
{
    double sum = 0;
    for (int64_t i = 0; i < lcp->matrix.size; i++) {
        double h =
            smaller(between(lcp->iterate[i], lcp->x[i], t), between(lcp->slack[i], lcp->y[i], t));
        sum += h * h;
    }
    return sum;
}

static double first_kink(const struct lcp *lcp)
{
    double t = 1;
    for (int64_t i = 0; i < lcp->matrix.size; i++) {
        double here = lcp->iterate[i] - lcp->slack[i];
        double there = lcp->x[i] - lcp->y[i];
        if ((here > 0 && there < 0) || (here < 0 && there > 0))
            t = smaller(t, here / (here - there));
    }
    return t;
}

/* Up to the first kink H falls as 1 - t, so Armijo's rule holds a little beyond it. Backtracking
 * towards the kink, and not towards 0, takes each step onto a new piece: the iterates cannot jam
 * against a kink, and one linear system a step is enough. */
static double step_length(const struct lcp *lcp)
{
    double kink = first_kink(lcp);
    double start = merit(lcp, 0);
    double t = 1;
    for (int i = 0; i < HALVINGS && merit(lcp, t) > (1 - 2 * SIGMA * t) * start; i++)
        t = between(kink, t, 0.5);
    return t;
}

enum outcome harker_pang(struct lcp *lcp, int64_t steps, struct watch *watch)
{
    int64_t size = lcp->matrix.size;
    zero_doubles(lcp->iterate, size);
    copy_doubles(lcp->slack, lcp->z, size);
    for (int64_t step = 0; step < steps; step++) {
        if (step && watch_poll(watch))
            return STOPPED;
        int64_t count = 0;
        for (int64_t i = 0; i < size; i++)
            if (lcp->slack[i] < lcp->iterate[i])
                lcp->basis[count++] = i;
        enum outcome outcome = lcp_try_basis(lcp, count, watch);
        if (outcome != UNFINISHED)
            return outcome;
        double t = step_length(lcp);
        for (int64_t i = 0; i < size; i++) {
            lcp->iterate[i] = between(lcp->iterate[i], lcp->x[i], t);
            lcp->slack[i] = between(lcp->slack[i], lcp->y[i], t);
        }
    }
    return UNFINISHED;
}
