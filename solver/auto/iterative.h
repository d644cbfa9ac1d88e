/* Minimises a model without forming its Hessian: first-order steps find the signs, and conjugate
 * gradients take inexact Newton steps on the face. */
#ifndef SOLVER_AUTO_ITERATIVE_H
#define SOLVER_AUTO_ITERATIVE_H

#include "solver/auto/model.h"

struct iterative {
    struct smooth *g;
    struct watch *watch;
    double work; /* products with the model's Hessian, or their equal, on the present model */
    double pace; /* the products that it last took to divide the violation by e */

    /* Each as long as the largest model. */
    double *diagonal;
    int64_t *face, *face_set;
    double *vector[5];

    /* For sweeps: one entry a row; and the model's columns, with their products with h. */
    double *residual;
    double *h_products;
    struct column *columns;
    uint64_t random;
    double step; /* of the last gradient step, or 0 */
};

void iterative_open(struct iterative *solver, struct smooth *g, struct watch *watch,
                    struct pool *pool);

/* The products that would take one violation down to another, at the pace seen so far. */
double iterative_forecast(const struct iterative *solver, double from, double to);

/* Returns false if it gave up, having spent or foreseen more than `budget` products. The model's
 * slopes are then those at its z; otherwise they are undefined. */
bool iterative_minimise(struct iterative *solver, struct model *model, double budget);

/* ---- Its parts ---- */

struct progress {
    double violation; /* the worst met */
    int64_t changes;  /* of side */
};

/* Coordinate sweeps over the columns of a stored design. Between `begin` and `end` the model's
 * slopes are those of the z at `begin`. */
struct sweeps {
    double h_sum;
    double h_multiple; /* H A (z - z at the beginning) is residual + h_multiple * h, ... */
    double sum;        /* ... and this is its sum */
    struct {           /* a full column's share of `residual` waits for the next pass over it */
        const double *values;
        double factor, shift;
    } owed;
};

void sweeps_measure(struct iterative *solver, const struct model *model);
struct sweeps sweeps_begin(struct iterative *solver, const struct model *model);
struct progress sweeps_next(struct iterative *solver, struct model *model, struct sweeps *sweeps);
void sweeps_end(struct iterative *solver, struct model *model, struct sweeps *sweeps);

/* Accelerated proximal gradient steps, which need only products. */
void gradient_steps(struct iterative *solver, struct model *model, int count);

/* An inexact Newton step on z's face, of at most `most` products. Returns whether the whole step
 * stayed on the face. */
bool conjugate_step(struct iterative *solver, struct model *model, int64_t most);

#endif
