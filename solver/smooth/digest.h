/* Least squares on tall data, from the cross products of its columns alone:
 *
 *     g(x) = (t't - 2 x'A't + x'A'A x) / 2.
 *
 * No step then depends on the number of rows. The intercept is no coordinate: centring takes it
 * out. The certificate is that of the linear term, but forming A'A loses digits where the residual
 * is small, so the caller must ask digest_is_sound. */
#ifndef SOLVER_SMOOTH_DIGEST_H
#define SOLVER_SMOOTH_DIGEST_H

#include "solver/matrices/products.h"
#include "solver/smooth/smooth.h"

/* The products of all rows that have weight. It never changes, so threads may share it. */
struct digest {
    struct frame frame;
    double unit;         /* of the frame's target, ... */
    double target_shift; /* ... from which this, in that unit, was taken */
    bool intercept;
    const double *products;
};

/* What a term is made from: the digest's rows, less those held out. */
struct digest_share {
    const struct digest *whole;
    const double *held_out; /* their products; NULL for none */
    /* Whether the matrix's column k has one value on the rows that remain, and which. */
    bool (*is_constant)(const void *context, int64_t k, double *value);
    const void *context;
};

/* Opens request->digest. RIATA_ERROR_INPUT, without a fault, means that the rows held out hold
 * nearly all of some column, whose remainder is then lost in rounding. */
smooth_opener digest_open;

/* The rest are of the term's point, and in the caller's units. */
bool digest_is_sound(const struct smooth *g);
double digest_intercept(const struct smooth *g);
double digest_residual_norm(const struct smooth *g); /* under the weights in g */
double digest_held_out_loss(struct smooth *g);       /* the weighted mean */

#endif
