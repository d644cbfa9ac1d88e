#include "solver/newton/proximal.h"

static const double FALL = 5, RISE = 25; /* of mu */
static const double ACCURACY = 0.25;     /* a stage is solved once |F| <= this * |u - centre| */
enum { STEPS_A_STAGE = 30, IDLE_STAGES = 30 };

static double objective_here(const struct task *task)
{
    return task->g->value + task_penalty(task, task->g->x);
}

static void begin_stage(struct proximal *scheme, double mu)
{
    struct equation *f = scheme->f;
    copy_doubles(f->centre, f->task->g->x, f->task->g->n);
    f->mu = mu;
    f->gamma = 1 / mu;
    scheme->centre_objective = objective_here(f->task);
    scheme->steps = 0;
    scheme->idle_stages++;
}

/* Of g, in the coordinate where J falls most steeply. It is that of a parabola above the loss, as
 * the loss's own may be 0, and it makes mu follow the scale of the response. */
static double curvature(const struct task *task)
{
    struct smooth *g = task->g;
    const double *gradient = smooth_gradient(g);
    int64_t steepest = 0;
    double most_steep = -INFINITY;
    for (int64_t k = 0; k < g->n; k++) {
        double steep = task_steepness(task, k, gradient[k]);
        if (g->norm[k] > 0 && steep > most_steep) {
            steepest = k;
            most_steep = steep;
        }
    }
    double entry = 0;
    smooth_freeze(g, 1);
    smooth_block(g, &steepest, 1, &steepest, 1, &entry, 1);
    return isnormal(entry) && entry > 0 ? entry : 1;
}

bool proximal_start_is_poor(const struct task *task)
{
    return objective_here(task) > task->null_value;
}

void proximal_start(struct proximal *scheme, struct equation *f)
{
    *scheme = (struct proximal){.f = f, .least_objective = INFINITY, .least_kkt = INFINITY};
    double mu = curvature(f->task);
    begin_stage(scheme, f->mu > 0 ? smaller(mu, RISE * f->mu) : mu);
}

static void note_progress(struct proximal *scheme, const struct run *run)
{
    if (run->objective < scheme->least_objective || run->kkt < scheme->least_kkt)
        scheme->idle_stages = 0;
    scheme->least_objective = smaller(scheme->least_objective, run->objective);
    scheme->least_kkt = smaller(scheme->least_kkt, run->kkt);
}

static double squared_distance(const struct equation *f)
{
    const struct smooth *g = f->task->g;
    double sum = 0;
    for (int64_t k = 0; k < g->n; k++)
        sum += (g->x[k] - f->centre[k]) * (g->x[k] - f->centre[k]);
    return sum;
}

bool proximal_review(struct proximal *scheme, const struct run *run, double merit)
{
    note_progress(scheme, run);
    if (merit <= ACCURACY * ACCURACY * squared_distance(scheme->f))
        begin_stage(scheme, scheme->f->mu / FALL);
    else if (++scheme->steps >= STEPS_A_STAGE)
        proximal_retreat(scheme);
    return scheme->steps == 0;
}

/* Algorithm 1 lowers |F| and not J, so the stage may have left u worse than its centre. */
void proximal_retreat(struct proximal *scheme)
{
    struct equation *f = scheme->f;
    double rounding = 1e-14 * fabs(scheme->centre_objective);
    if (objective_here(f->task) > scheme->centre_objective + rounding)
        smooth_move(f->task->g, f->centre);
    begin_stage(scheme, f->mu * RISE);
}

bool proximal_exhausted(const struct proximal *scheme)
{
    return scheme->idle_stages > IDLE_STAGES;
}
