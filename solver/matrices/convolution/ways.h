/* The ways to convolve a whole image. They agree to rounding. */
#ifndef SOLVER_MATRICES_CONVOLUTION_WAYS_H
#define SOLVER_MATRICES_CONVOLUTION_WAYS_H

#include "solver/matrices/convolution/filter.h"

struct way {
    /* Of one run, in streamed multiply-adds; infinite if this way cannot apply the filter. */
    double (*cost)(const struct filter *filter);
    /* Returns a plan, which borrows the filter; NULL if out of memory. */
    void *(*plan)(const struct filter *filter, struct pool *pool);
    /* out += A x, or A'x */
    void (*run)(void *plan, bool adjoint, const double *x, double *out);
};

extern const struct way direct_way, separable_way, fourier_way;

#endif
