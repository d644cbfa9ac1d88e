/* The smooth part of J: g and the ridge. The methods see the problem through this alone.
 *
 * It has `n` coordinates x: the coefficients and then, if there is one, the intercept. Unless it
 * was opened as posed, they are scaled so that each column's norm is near 1, and the columns are
 * centred. Powers of two do the scaling, so that it changes no digit.
 *
 * A smooth term stands at a point, which smooth_move sets. Its Hessian is the one that
 * smooth_freeze last fixed, wherever the term has moved since. A set is `count` coordinates. */
#ifndef SOLVER_SMOOTH_SMOOTH_H
#define SOLVER_SMOOTH_SMOOTH_H

#include "solver/matrices/matrix.h"

struct smooth;

/* The certificate is max(0, max_k v_k / norm_k - allowance) / size. */
struct yardstick {
    double size;
    double allowance;
    bool capped; /* the size is raised as far as keeps the certificate at most 1 */
};

/* What a kind of g provides; the functions below add the ridge and pin the idle coordinates. */
struct smooth_ops {
    double (*evaluate)(struct smooth *g); /* at g->x; not finite outside g's domain */
    void (*slopes)(struct smooth *g, const int64_t *set, int64_t count,
                   double *out); /* NULL: all */
    struct yardstick (*yardstick)(struct smooth *g);
    void (*freeze)(struct smooth *g, double damping); /* never called if g is quadratic */
    void (*block)(struct smooth *g, const int64_t *rows, int64_t row_count, const int64_t *cols,
                  int64_t col_count, double *out, int64_t stride);
    void (*product)(struct smooth *g, const int64_t *set, int64_t count, const double *v,
                    double *out);
    /* Optional: whether g falls without end along x, by more than `penalty`, the l1 term at x.
     * Coordinates that a bound would stop, whose norms times |x| sum to `held`, must not count. */
    bool (*recedes)(struct smooth *g, double penalty, double held);
};

/* Each kind's own state follows this header in memory. */
struct smooth {
    const struct smooth_ops *ops;
    int64_t n;
    bool intercept;
    bool quadratic;          /* the Hessian is the same everywhere */
    const double *norm;      /* of each column; 0 marks an idle coordinate, which must stay 0 */
    bool all_live;           /* known to have none such */
    const double *scale;     /* coefficient k is unit * scale[k] * x[k]; NULL for 1 */
    double unit;             /* and the caller's J is unit^2 times ours */
    const double *mean;      /* of the columns, if there is an intercept and they are not centred */
    const double *deviation; /* of the caller's columns, for a regression */
    const double *ridge;     /* adds ridge[k] x[k]^2 / 2; NULL for none */

    /* The structure of the Hessian. */
    int64_t band;          /* entry (j, k) is 0 where |j - k| > band */
    int64_t block;         /* it is block diagonal, in blocks this long; n for a single one */
    double product_cost;   /* of a product on all coordinates, in streamed multiply-adds */
    struct design *design; /* unless NULL, it is A'HA + ridge for this A, and for H: */
    const double *h;       /* the diagonal, or NULL if each entry is ... */
    double uniform_h;      /* ... this */

    /* The point. */
    double *x;
    double value;
    double *gradient;
    bool has_gradient;
    bool screened; /* entries that cannot bear on the certificate are estimates: see screen.h */
};

/* Goes to a copy of x, or stays at g->x after a change to it, and returns the value there. */
double smooth_move(struct smooth *g, const double *x);

/* The whole gradient, which is g->gradient. Computed once a move. */
const double *smooth_gradient(struct smooth *g);

/* out[j] = the gradient's entry set[j] */
void smooth_slopes(struct smooth *g, const int64_t *set, int64_t count, double *out);

/* Fixes the Hessian at the point. Damping 0 gives the true one. As it grows to 1, each row's
 * curvature grows to that of a parabola above its loss, which is positive even where the loss is
 * flat; a g without rows ignores it. */
void smooth_freeze(struct smooth *g, double damping);

/* out[i + j * stride] = the Hessian's entry (rows[i], cols[j]). Ends early, leaving `out`
 * undefined, if the watch stops. It is fastest when `cols` is the tail of the array `rows`. */
void smooth_block(struct smooth *g, const int64_t *rows, int64_t row_count, const int64_t *cols,
                  int64_t col_count, double *out, int64_t stride);

/* out = H v for the Hessian's block on `set`; v and out have `count` entries. NULL: all. */
void smooth_product(struct smooth *g, const int64_t *set, int64_t count, const double *v,
                    double *out);

/* ---- The kinds ----
 * Each takes its memory from `pool`, and leaves the term at u = 0, with the best intercept, its
 * value and gradient known. RIATA_ERROR_INPUT comes with a fault. */

struct smooth_request {
    const riata_problem *problem;
    bool as_posed; /* the coordinates are the caller's u and b */
    struct watch *watch;
    riata_fault *fault;
    /* For a fold: the rows' weights in g, in place of the problem's and with the same sum. */
    const double *weights;
    const struct digest_share *digest; /* unless NULL, g is made from this: see digest.h */
};

typedef riata_error smooth_opener(const struct smooth_request *request, struct pool *pool,
                                  struct smooth **g);
smooth_opener linear_open, quadratic_open, callback_open;

/* For the kinds: fills the header for a term without scaling or structure, with x = 0. */
void smooth_init(struct smooth *g, const struct smooth_ops *ops, int64_t n, struct pool *pool);

#endif
