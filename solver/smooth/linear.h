/* The smooth term of a regression or an inverse problem: a loss on the rows of A x. */
#ifndef SOLVER_SMOOTH_LINEAR_H
#define SOLVER_SMOOTH_LINEAR_H

#include "solver/kernels/kernels.h"
#include "solver/smooth/smooth.h"

struct linear {
    struct smooth g;
    riata_loss loss;
    struct loss_rows rows;
    const double *offset;  /* NULL for none */
    double total_weight;   /* of the rows, as the caller gave them */
    double mean_target;    /* weighted; a label counts as 0 or 1 */
    double target_spread;  /* the norm of the targets less their mean, under the caller's weights */
    int64_t weighted_rows; /* those whose weight is not 0 */
    double null_size;      /* |d| at u = 0 with the best intercept */

    /* At the point. */
    double *p;  /* the predictions, less the targets for a loss of the residual */
    double *sd; /* each row's weight times its loss's slope */
    struct loss_sums sums;

    double *h;
    double *scratch;     /* twice the rows */
    double *spread;      /* one a coordinate, and all 0 between calls, ... */
    bool spread_is_zero; /* ... once a product has needed it */
};

/* NULL for another kind of term. */
static inline struct linear *linear_of(const struct smooth *g)
{
    return g->design ? (struct linear *)g : NULL;
}

static inline double linear_row_weight(const struct linear *term, int64_t i)
{
    return term->rows.weights ? term->rows.weights[i] : term->rows.weight;
}

/* Moves the intercept to its best value for the coefficients in g.x. */
void linear_fit_intercept(struct linear *term);

/* The caller's intercept at the point. */
double linear_intercept(const struct linear *term);

/* The norm of the targets less the fitted values, under the caller's weights. */
double linear_residual_norm(const struct linear *term);

#endif
