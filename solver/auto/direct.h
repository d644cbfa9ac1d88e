/* Minimises a model whose Hessian is at hand: coordinate sweeps find the signs, and semismooth
 * Newton steps on a Cholesky factor end exactly. */
#ifndef SOLVER_AUTO_DIRECT_H
#define SOLVER_AUTO_DIRECT_H

#include "solver/auto/model.h"
#include "solver/linalg/cholesky.h"

struct direct {
    struct profile hessian; /* the caller fills it */
    struct cholesky factor; /* of its block on the last face; empty it when the Hessian changes */
    double error;           /* of the Hessian beyond rounding, as a share of its diagonal */
    struct watch *watch;

    /* Scratch, each as long as the largest model. */
    int64_t *list;
    double *origin, *gradient, *rate, *step, *reach;
};

void direct_open(struct direct *direct, int64_t longest, struct watch *watch, struct pool *pool);
void direct_close(struct direct *direct);

/* On return the model's slopes are those at its z. */
riata_error direct_minimise(struct direct *direct, struct model *model);

/* Keeps coordinates `kept`, rising, of a dense Hessian and its factor. */
void direct_keep(struct direct *direct, const int64_t *kept, int64_t count);

/* Moves z to the minimiser on its face, or on a face that it meets on the way, and leaves the
 * slopes as they were. The factor must be that of z's face. */
void face_descend(struct direct *direct, struct model *model);

#endif
