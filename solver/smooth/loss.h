/* What the solver knows of each loss besides its formulas, which are in kernels/losses.h. */
#ifndef SOLVER_SMOOTH_LOSS_H
#define SOLVER_SMOOTH_LOSS_H

#include "riata.h"
#include "solver/kernels/kernels.h"

struct loss {
    const char *name;
    /* NULL for a loss of the residual. For the others: the constant prediction that best fits
     * targets of this mean, ... */
    double (*link)(double mean);
    double (*mean)(double p); /* ... its inverse, ... */
    /* ... the way in which p can go for ever while the loss falls: 1, -1, or 0 for neither, ... */
    int (*escape)(double y);
    /* ... and the check of the targets. */
    riata_error (*check)(const riata_problem *problem, riata_fault *fault);
};

const struct loss *loss_of(riata_loss loss); /* NULL if there is no such loss */

/* The weights of the rows, as the caller gave them; NULL if they weigh alike. */
const double *loss_weights(const riata_problem *problem);

/* The b that minimises the loss at rows->p + b, given the targets' weighted mean. `scratch` has
 * room for twice the rows. */
double loss_best_shift(riata_loss loss, const struct loss_rows *rows, double mean, double *scratch);

#endif
