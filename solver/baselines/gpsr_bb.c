/* GPSR-BB, of Figueiredo, Nowak and Wright (2007). With x = u - v and u, v >= 0, a quadratic g
 * and the l1 term make a quadratic programme F(u, v). Each step projects a gradient step of
 * Barzilai and Borwein's length. Their non-monotone form, the faster, goes all the way there, and
 * their monotone form, which is sure to converge, goes the share of the way that minimises F. The
 * first is taken unless F would fail to stay below the largest of its last few values.
 *
 * Between steps u and v are x's positive and negative parts, which can only lower F. */
#include "solver/baselines/descent.h"
#include "solver/kernels/kernels.h"

/* An unpenalised coordinate is not split. `cross` receives the terms by which the squared step in
 * (u, v) exceeds that in x. */
static void project(const struct descent *d, double *restrict next, double *restrict step,
                    double *restrict growth, double *restrict cross)
{
    const struct task *task = d->run->task;
    double length = 1 / d->alpha;
    double root = sqrt(d->alpha);
    double pull = smaller(length * task->w, DBL_MAX);
    for (int64_t k = 0; k < d->g->n; k++) {
        double weight = pull * task->factor[k];
        double fall = length * d->gradient[k];
        double u = larger(d->x[k], 0);
        double v = u - d->x[k];
        double du = larger(-fall - weight, -u);
        double dv = larger(fall - weight, -v);
        du = weight > 0 ? du : -fall;
        dv = weight > 0 ? dv : 0;
        next[k] = (u + du) - (v + dv);
        step[k] = root * (du - dv);
        growth[k] = du + dv;
        cross[k] = 2 * (root * du) * (root * dv);
    }
}

static bool search(struct descent *d, struct trial *trial)
{
    do {
        project(d, d->g->x, d->step, d->growth, d->spare);
        *trial = descent_measure(d);
        trial->length += kernels->sum(d->g->n, d->spare);
        if (descent_evaluate(d, trial, DBL_MAX))
            return true;
    } while (descent_shorten(d, trial)); /* only after an overflow */
    return false;
}

static void iterate(struct descent *d)
{
    struct smooth *g = d->g;
    struct recall recall = {{0}};
    double rise = 0;
    while (descent_report(d)) {
        struct trial trial;
        descent_rebase(d);
        if (!search(d, &trial))
            return;
        /* Along the step, F changes by share^2 curvature / 2 - share gain. */
        double gain = larger(-trial.slope - trial.penalty, trial.length);
        double share = 1;
        if (trial.curvature / 2 - (1 - SUFFICIENT / 2) * gain > rise) {
            share = gain / trial.curvature;
            for (int64_t k = 0; k < g->n; k++)
                g->x[k] = d->x[k] + share * (g->x[k] - d->x[k]);
            smooth_move(g, g->x);
        }
        rise = recall_change(&recall, share * (share * trial.curvature / 2 - gain));
        descent_adapt(d, &trial);
    }
}

riata_error gpsr_bb_solve(struct run *run)
{
    return descent_run(run, 1, iterate);
}
