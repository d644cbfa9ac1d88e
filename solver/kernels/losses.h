/* Each loss at a vector of rows, and the loops that apply one to all rows. */
#ifndef SOLVER_KERNELS_LOSSES_H
#define SOLVER_KERNELS_LOSSES_H

#include "solver/kernels/elementary.h"
#include "solver/kernels/kernels.h"

/* The compiler drops the members that a loop does not read. */
struct loss_at {
    vec value, d, h;
    vec bound; /* the curvature of a parabola that touches the loss here and stays above it */
};

typedef struct loss_at loss_function(const struct loss_rows *rows, vec p, vec y);

INLINE struct loss_at squared_at(const struct loss_rows *rows, vec r, vec y)
{
    (void)rows, (void)y;
    return (struct loss_at){0.5 * r * r, r, splat(1), splat(1)};
}

/* 2 (root - sqrt(rho)) = r^2 / (root + sqrt(rho)), which does not cancel. */
INLINE struct loss_at l1_l2_at(const struct loss_rows *rows, vec r, vec y)
{
    (void)y;
    vec actual = r * rows->unit;
    vec root = square_root(rows->parameter + 0.5 * actual * actual);
    vec inverse = 1 / root;
    return (struct loss_at){r * r / (root + sqrt(rows->parameter)), r * inverse,
                            rows->parameter * inverse * inverse * inverse, inverse};
}

INLINE struct loss_at huber_at(const struct loss_rows *rows, vec r, vec y)
{
    (void)y;
    vec delta = splat(rows->parameter);
    vec d = minimum(delta, maximum(-delta, r));
    return (struct loss_at){d * (r - 0.5 * d), d, choose(d == r, splat(1), splat(0)),
                            delta / maximum(delta, magnitude(r))};
}

/* With the margin z = +-p, the loss is log(1 + e^-z). The bound is Jaakkola and Jordan's. */
INLINE struct loss_at logistic_at(const struct loss_rows *rows, vec p, vec y)
{
    (void)rows;
    vec sign = choose(y > 0, splat(1), splat(-1));
    vec margin = sign * p;
    vec distance = magnitude(p);
    vec t = choose(distance > 340, splat(0), exponential(-distance)); /* t^2 stays normal */
    vec likelier = 1 / (1 + t);
    vec bound = choose(distance < 1e-4, splat(0.25), (1 - t) * likelier / (2 * distance));
    return (struct loss_at){maximum(splat(0), -margin) + log_one_plus(t),
                            -sign * choose(margin > 0, t * likelier, likelier),
                            t * likelier * likelier, bound};
}

/* No parabola stays above e^p. This one has its largest curvature between p and the row's own
 * minimiser, log y. */
INLINE struct loss_at poisson_at(const struct loss_rows *rows, vec p, vec y)
{
    (void)rows;
    vec mean = exponential(p);
    return (struct loss_at){mean - y * p, mean - y, mean, maximum(mean, y)};
}

INLINE vec row_weights(const struct loss_rows *rows, int64_t i, int64_t m)
{
    return rows->weights ? load(rows->weights + i, m)
                         : choose(first_lanes(m), splat(rows->weight), splat(0));
}

/* A row without weight is taken at p = 0, so that nothing infinite can come of it. */
INLINE struct loss_at rows_at(const struct loss_rows *rows, loss_function *at, int64_t i, int64_t m,
                              vec s)
{
    return at(rows, choose(s > 0, load(rows->p + i, m), splat(0)), load(rows->y + i, m));
}

INLINE struct loss_sums evaluate_rows(struct loss_rows rows, loss_function *at, double *sd)
{
    vec value = {0};
    vec slope = {0};
    vec curvature = {0};
    EACH_VECTOR(0, rows.n, {
        vec s = row_weights(&rows, i, m);
        struct loss_at loss = rows_at(&rows, at, i, m, s);
        store(sd + i, m, s * loss.d);
        value += s * loss.value;
        slope += s * loss.d * loss.d;
        curvature += s * loss.h * loss.h;
    });
    return (struct loss_sums){total(value), total(slope), total(curvature)};
}

INLINE void curve_rows(struct loss_rows rows, loss_function *at, double damping, double *sh)
{
    EACH_VECTOR(0, rows.n, {
        vec s = row_weights(&rows, i, m);
        struct loss_at loss = rows_at(&rows, at, i, m, s);
        store(sh + i, m, s * (loss.h + damping * (loss.bound - loss.h)));
    });
}

#define LOSS_LOOPS(name)                                                                           \
    static struct loss_sums name##_evaluate(const struct loss_rows *rows, double *sd)              \
    {                                                                                              \
        return evaluate_rows(*rows, name##_at, sd);                                                \
    }                                                                                              \
    static void name##_curve(const struct loss_rows *rows, double damping, double *sh)             \
    {                                                                                              \
        curve_rows(*rows, name##_at, damping, sh);                                                 \
    }

LOSS_LOOPS(squared)
LOSS_LOOPS(l1_l2)
LOSS_LOOPS(huber)
LOSS_LOOPS(logistic)
LOSS_LOOPS(poisson)

#endif
