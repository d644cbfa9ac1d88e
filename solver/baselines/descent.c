#include "solver/baselines/descent.h"

#include "solver/kernels/kernels.h"

static const double ALPHA_MIN = 1e-290, ALPHA_MAX = 1e290;

static const char *const AT_THE_FLOOR =
    "the steps no longer lower J or the certificate; loosen the tolerance, or use the method auto";

riata_error descent_run(struct run *run, int spare, void (*method)(struct descent *d))
{
    struct smooth *g = run->task->g;
    struct descent d = {.run = run, .g = g, .least_objective = INFINITY, .least_kkt = INFINITY};
    d.x = pool_doubles(&d.pool, g->n);
    d.gradient = pool_doubles(&d.pool, g->n);
    d.step = pool_doubles(&d.pool, g->n);
    d.growth = pool_doubles(&d.pool, g->n);
    d.spare = pool_zeros(&d.pool, spare * g->n, sizeof *d.spare);
    riata_error error = d.pool.failed ? RIATA_ERROR_MEMORY : RIATA_OK;
    if (!error) {
        for (int64_t k = 0; k < g->n; k++)
            d.alpha = larger(d.alpha, g->norm[k] * g->norm[k]);
        descent_rescale(&d, 1);
        method(&d);
    }
    pool_release(&d.pool);
    return error;
}

/* Neither J nor the certificate falls at every step, and a slow run sets records seldom, so the
 * patience grows with the run. Among rounding errors, records soon grow rarer than that. */
bool descent_report(struct descent *d)
{
    struct run *run = d->run;
    if (!run_report(run, NULL))
        return false;
    if (run->objective < d->least_objective || run->kkt < d->least_kkt)
        d->last_record = run->iteration;
    d->least_objective = smaller(d->least_objective, run->objective);
    d->least_kkt = smaller(d->least_kkt, run->kkt);
    if (run->iteration - d->last_record <= 1000 + d->last_record / 2)
        return true;
    run_stall(run, AT_THE_FLOOR);
    return false;
}

void descent_rebase(struct descent *d)
{
    copy_doubles(d->x, d->g->x, d->g->n);
    copy_doubles(d->gradient, smooth_gradient(d->g), d->g->n);
    d->value = d->g->value;
}

struct trial descent_measure(const struct descent *d)
{
    const struct task *task = d->run->task;
    int64_t n = d->g->n;
    return (struct trial){.length = kernels->dot(n, d->step, d->step),
                          .slope = kernels->dot(n, d->gradient, d->step) / sqrt(d->alpha),
                          .penalty = task->w * kernels->dot(n, task->factor, d->growth)};
}

/* The arrays are parameters so that `restrict` lets the compiler use vectors. */
static inline void threshold(const struct descent *d, bool bounded, double *restrict next,
                             double *restrict step, double *restrict growth)
{
    const struct task *task = d->run->task;
    double length = 1 / d->alpha;
    double root = sqrt(d->alpha);
    double pull = smaller(length * task->w, DBL_MAX);
    for (int64_t k = 0; k < d->g->n; k++) {
        double z = shrink(d->x[k] - length * d->gradient[k], pull * task->factor[k]);
        next[k] = z = bounded ? clip(z, task->lower[k], task->upper[k]) : z;
        step[k] = root * (z - d->x[k]);
        growth[k] = fabs(z) - fabs(d->x[k]);
    }
}

struct trial descent_propose(struct descent *d)
{
    if (d->run->task->lower)
        threshold(d, true, d->g->x, d->step, d->growth);
    else
        threshold(d, false, d->g->x, d->step, d->growth);
    return descent_measure(d);
}

/* Values of g cease to tell steps apart long before the certificate is met, and slopes do not. By
 * convexity the change lies between the slopes at the two ends. A difference of values that does
 * not is rounding error, and the mean of those slopes, exact for a quadratic, takes its place. */
bool descent_evaluate(struct descent *d, struct trial *trial, double allowed)
{
    struct smooth *g = d->g;
    double difference = smooth_move(g, g->x) - d->value;
    double doubt = 1e-8 * (fabs(d->value) + fabs(d->run->task->null_value));
    if (!isfinite(g->value) || !isfinite(trial->length) || difference > allowed + doubt)
        return false;
    double far_slope = kernels->dot(g->n, smooth_gradient(g), d->step) / sqrt(d->alpha);
    bool credible = !g->quadratic && difference >= trial->slope && difference <= far_slope;
    trial->change = credible ? difference : (trial->slope + far_slope) / 2;
    trial->curvature = far_slope - trial->slope;
    return trial->change <= allowed;
}

bool descent_shorten(struct descent *d, const struct trial *trial)
{
    if (d->alpha >= ALPHA_MAX) {
        run_stall(d->run, AT_THE_FLOOR);
        return false;
    }
    descent_rescale(d, isfinite(trial->length) ? 2 : 0x1p32);
    return !watch_poll(d->run->watch);
}

/* Where g is flat along the step, as Huber's loss is far out, steps grow by a steady factor. */
void descent_adapt(struct descent *d, const struct trial *trial)
{
    descent_rescale(d,
                    trial->curvature > 0 ? larger(trial->curvature / trial->length, 1e-8) : 0.25);
}

void descent_rescale(struct descent *d, double factor)
{
    d->alpha = clip(d->alpha * factor, ALPHA_MIN, ALPHA_MAX);
}

double recall_change(struct recall *recall, double change)
{
    double highest = 0;
    for (int i = RECALLED - 1; i >= 0; i--) {
        recall->heights[i] = (i > 0 ? recall->heights[i - 1] : 0) - change;
        highest = larger(highest, recall->heights[i]);
    }
    return highest;
}
