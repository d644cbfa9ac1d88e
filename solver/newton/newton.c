/* Algorithm 1 of Hans and Raasch, "A globally convergent and locally quadratically convergent
 * modified B-semismooth Newton method for l1-penalized minimization". docs/paper.md maps each of
 * its equations to a function. */
#include <stdlib.h>

#include "solver/newton/direction.h"
#include "solver/newton/proximal.h"

static const double SHORTEST_STEP = 1e-18;

static const struct variant {
    enum index_sets sets; /* to start with */
    bool damped;
    bool switches; /* to the modified sets */
} variants[] = {
    [RIATA_MODBSSN] = {MODIFIED_SETS, true, false},
    [RIATA_BSSN] = {PLAIN_SETS, true, false},
    [RIATA_HYBRID] = {PLAIN_SETS, true, true},
    [RIATA_SSN] = {LOCAL_SETS, false, false},
};

static const char *const failures[] = {
    [SINGULAR] = "the Hessian is singular on the active set, which the paper's steps cannot "
                 "serve; leave out gamma, or add a ridge",
    [UNFINISHED] = "the complementarity solver ran out of steps; choose another lcp, or leave out "
                   "gamma",
    [NO_DESCENT] = "no step lowers the norm of F, because of rounding, a kink or a nearly singular "
                   "Hessian; leave out gamma, or loosen the tolerance",
    [EXHAUSTED] = "the steps get no closer, because of rounding or, with ssn, for want of damping; "
                  "loosen the tolerance, or use the method auto",
};

static const char DIVERGED[] =
    "the undamped steps led away from the solution, to where the Hessian "
    "is singular or g overflows; use modbssn, or leave out gamma";

/* Kept from one w of a path to the next. */
struct newton {
    struct run *run;
    const struct variant *variant;
    enum index_sets sets;

    struct equation f;
    struct proximal scheme; /* in use if f has a centre */
    struct direction direction;
    double *u;    /* the iterate, while the smooth term visits trial points */
    double theta; /* |F|^2 there */
    struct newton_row row;
    struct pool pool;
};

/* Moves to u + t d, and returns Theta there. */
static double try_step(struct newton *s, double t)
{
    struct smooth *g = s->f.task->g;
    for (int64_t k = 0; k < g->n; k++)
        g->x[k] = s->u[k] + t * s->direction.d[k];
    smooth_move(g, g->x);
    return equation_merit(&s->f);
}

/* Theta(u + t d) <= (1 - 2 sigma t) Theta(u), whose factor can round to 1. */
static bool acceptable(const struct newton *s, double theta, double t)
{
    if (!s->variant->damped)
        return isfinite(theta);
    return theta <= (1 - 2 * s->run->settings->sigma * t) * s->theta && theta < s->theta;
}

/* Whether the trial step was too short to change any digit. */
static bool stands_still(const struct newton *s)
{
    const struct smooth *g = s->f.task->g;
    return !memcmp(g->x, s->u, (size_t)g->n * sizeof *s->u);
}

/* Takes the longest step beta^l that is acceptable, or stays at u. */
static enum outcome armijo_step(struct newton *s)
{
    struct smooth *g = s->f.task->g;
    copy_doubles(s->u, g->x, g->n);
    double t = 1;
    do {
        double theta = try_step(s, t);
        if (acceptable(s, theta, t)) {
            s->theta = theta;
            s->row.residual = sqrt(theta);
            s->row.step = t;
            return DONE;
        }
        t *= s->run->settings->beta;
    } while (s->variant->damped && t >= SHORTEST_STEP && !stands_still(s) &&
             !watch_poll(s->run->watch));
    smooth_move(g, s->u);
    smooth_gradient(g);
    return s->run->watch->stopped ? STOPPED : NO_DESCENT;
}

static enum outcome step(struct newton *s)
{
    if (proximal_exhausted(&s->scheme))
        return EXHAUSTED;
    enum outcome outcome = direction_find(&s->direction, &s->f, s->sets, &s->row);
    return outcome == DONE ? armijo_step(s) : outcome;
}

static bool may_switch(const struct newton *s)
{
    return s->variant->switches && s->sets != MODIFIED_SETS;
}

static bool stagnates(const struct newton *s)
{
    const riata_settings *settings = s->run->settings;
    return s->run->iteration > settings->switch_after && s->row.step < settings->switch_step;
}

/* After a step that failed, prepares another try, or ends the run. */
static bool recover(struct newton *s, enum outcome failure)
{
    if (failure == STOPPED || failure == NO_MEMORY)
        return false;
    if (failure == NO_DESCENT && may_switch(s)) {
        s->sets = MODIFIED_SETS; /* it would stand still until the switch is due */
        return true;
    }
    if (!s->f.centre || failure == EXHAUSTED) {
        bool diverged =
            !s->f.centre && !s->variant->damped && s->run->objective > s->run->best_objective;
        run_stall(s->run, diverged ? DIVERGED : failures[failure]);
        return false;
    }
    proximal_retreat(&s->scheme);
    s->theta = equation_merit(&s->f);
    return true;
}

/* Algorithm 1. The run tests the tolerance. */
static riata_error iterate(struct newton *s)
{
    enum outcome outcome = DONE;
    while (outcome == DONE && run_report(s->run, &s->row)) {
        if (may_switch(s) && stagnates(s))
            s->sets = MODIFIED_SETS;
        if (s->f.centre && proximal_review(&s->scheme, s->run, s->theta))
            s->theta = equation_merit(&s->f);
        do
            outcome = step(s);
        while (outcome != DONE && recover(s, outcome));
    }
    return outcome == NO_MEMORY ? RIATA_ERROR_MEMORY : RIATA_OK;
}

static void forget(void *memory)
{
    struct newton *s = memory;
    direction_close(&s->direction);
    pool_release(&s->pool);
    free(s);
}

static struct newton *workspace(struct run *run)
{
    if (run->memory)
        return run->memory;
    struct newton *s = calloc(1, sizeof *s);
    if (!s)
        return NULL;
    const riata_settings *settings = run->settings;
    int64_t n = run->task->g->n;
    s->run = run;
    s->variant = &variants[settings->method];
    s->f = (struct equation){.task = run->task, .gamma = settings->gamma};
    if (isnan(settings->gamma))
        s->f.centre = pool_doubles(&s->pool, n);
    s->u = pool_doubles(&s->pool, n);
    direction_open(&s->direction, n, settings->lcp, run->watch, &s->pool);
    run->memory = s;
    run->forget = forget;
    return s;
}

/* Makes the point where the smooth term stands the first iterate. */
static void begin(struct newton *s)
{
    if (s->f.centre)
        proximal_start(&s->scheme, &s->f);
    s->sets = s->variant->sets;
    s->theta = equation_merit(&s->f);
    s->row = (struct newton_row){.residual = sqrt(s->theta), .step = 1};
}

riata_error newton_solve(struct run *run)
{
    struct newton *s = workspace(run);
    if (!s || s->pool.failed)
        return RIATA_ERROR_MEMORY;
    begin(s);
    if (s->f.centre && proximal_start_is_poor(run->task)) {
        if (!run_report(run, &s->row))
            return RIATA_OK;
        task_start_at_zero(run->task);
        s->f.mu = 0; /* forgets the curvature at that start */
        begin(s);
    }
    return iterate(s);
}
