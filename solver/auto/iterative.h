/* Minimises a model without forming its Hessian: first-order steps find the signs, and conjugate
 * gradients take inexact Newton steps on the face. */
#ifndef SOLVER_AUTO_ITERATIVE_H
#define SOLVER_AUTO_ITERATIVE_H

#include "solver/auto/sweeper.h"

struct iterative {
    struct smooth *g;
    struct watch *watch;
    double work; /* products with the model's Hessian, or their equal, on the present model */
    double pace; /* the products that it last took to divide the violation by e */

    /* Each as long as the largest model. */
    double *diagonal;
    int64_t *face, *face_set;
    double *vector[5];

    /* For a stored design. */
    struct sweeper *columns;
    struct sweeper *sketch;  /* NULL unless the design has one */
    struct sweeper *sweeper; /* whichever of the two serves the present model */
    uint64_t random;
    double step; /* of the last gradient step, or 0 */
};

void iterative_open(struct iterative *solver, struct smooth *g, struct watch *watch,
                    struct pool *pool);

/* The products that would take one violation down to another, at the pace seen so far. */
double iterative_forecast(const struct iterative *solver, double from, double to);

/* Works with the sketch's Hessian if `sketched`. Returns false if it gave up, having spent or
 * foreseen more than `budget` products. The model's slopes are then those that this Hessian gives
 * at its z; otherwise they are undefined. */
bool iterative_minimise(struct iterative *solver, struct model *model, bool sketched,
                        double budget);

/* ---- Its parts ---- */

struct progress {
    double violation; /* the worst met */
    int64_t changes;  /* of side */
};

/* Coordinate sweeps over the columns of a stored design. Between `begin` and `end` the model's
 * slopes are those of the z at `begin`. */
void sweeps_measure(struct iterative *solver, const struct model *model);
void sweeps_begin(struct iterative *solver, const struct model *model);
struct progress sweeps_next(struct iterative *solver, struct model *model);
void sweeps_end(struct iterative *solver, struct model *model);

/* Outside of those: out = H v, for the block on these places in the model. NULL: the first. */
void sweeps_product(struct iterative *solver, const struct model *model, const int64_t *places,
                    int64_t count, const double *v, double *out);

/* Accelerated proximal gradient steps, which need only products. */
void gradient_steps(struct iterative *solver, struct model *model, int count);

/* An inexact Newton step on z's face, of at most `most` products. Returns whether the whole step
 * stayed on the face. */
bool conjugate_step(struct iterative *solver, struct model *model, int64_t most);

#endif
