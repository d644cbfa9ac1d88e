/* The equation that the methods of Hans and Raasch solve,
 *
 *     F(u) = u - S_{gamma w}(u - gamma grad(u)) = 0,
 *
 * where grad is the gradient of g(u) + (mu / 2) |u - centre|^2. Everything here is taken at the
 * point where the smooth term stands, whose gradient must be known. */
#ifndef SOLVER_NEWTON_EQUATION_H
#define SOLVER_NEWTON_EQUATION_H

#include "solver/task/task.h"

struct equation {
    struct task *task;
    double gamma;
    double mu;      /* 0 for the problem as posed, ... */
    double *centre; /* ... and NULL */
};

/* F_k has its kinks where u_k = gamma (grad_k -+ w_k). */
struct kinks {
    double lower, upper;
};

static inline struct kinks kinks_of(const struct equation *f, int64_t k)
{
    const struct smooth *g = f->task->g;
    double slope = g->gradient[k] + (f->centre ? f->mu * (g->x[k] - f->centre[k]) : 0);
    double weight = task_weight(f->task, k);
    return (struct kinks){f->gamma * (slope - weight), f->gamma * (slope + weight)};
}

/* F_k, in a form that does not cancel. */
static inline double residual_of(const struct equation *f, int64_t k)
{
    struct kinks kinks = kinks_of(f, k);
    return clip(f->task->g->x[k], kinks.lower, kinks.upper);
}

/* Theta = |F|^2; infinite outside g's domain. This one computes the gradient if need be. */
double equation_merit(const struct equation *f);

enum index_sets {
    LOCAL_SETS,    /* of the undamped method: I+ and I- count as I0 */
    PLAIN_SETS,    /* of BSSN */
    MODIFIED_SETS, /* of modBSSN */
};

/* For the first three, the value is the sign that u_k + d_k must have, if any. */
enum index_set { I_MINUS = -1, ACTIVE = 0, I_PLUS = 1, I_ZERO = 2 };

/* An unpenalised coordinate has no kink, and is always active. */
static inline enum index_set index_set_of(const struct equation *f, enum index_sets sets, int64_t k)
{
    double u = f->task->g->x[k];
    struct kinks kinks = kinks_of(f, k);
    if (f->task->g->norm[k] == 0)
        return I_ZERO;
    if (kinks.lower == kinks.upper)
        return ACTIVE;
    if (sets != LOCAL_SETS && (u == kinks.upper || u == kinks.lower))
        return u == kinks.upper ? I_PLUS : I_MINUS;
    if (sets == MODIFIED_SETS && kinks.upper < 0 && kinks.lower < u && u < 0)
        return I_PLUS; /* A++ and I0+ */
    if (sets == MODIFIED_SETS && kinks.lower > 0 && 0 < u && u < kinks.upper)
        return I_MINUS; /* A-- and I0- */
    return u < kinks.lower || u > kinks.upper ? ACTIVE : I_ZERO;
}

#endif
