/* Walks over an image in tiles that stay in the cache. Each is copied with the margin that the
 * filter reaches, zero outside the image, so that the inner loops know of no border. */
#ifndef SOLVER_MATRICES_CONVOLUTION_TILES_H
#define SOLVER_MATRICES_CONVOLUTION_TILES_H

#include "solver/matrices/convolution/filter.h"

struct tiles {
    const struct filter *filter;
    double *window;
    int64_t stride; /* of the window, with the slack that kernels->correlate reads */
};

/* out += the correlation of `taps` with the window, whose margin is included in its sides. The
 * rows of `out` are those of the image. */
typedef void tile_function(const struct tiles *tiles, const double *taps, struct patch window,
                           double *out);

/* The pool tells of a failure. */
void tiles_open(struct tiles *tiles, const struct filter *filter, struct pool *pool);

void tiles_run(const struct tiles *tiles, tile_function *function, const double *taps,
               const double *x, double *out);

/* To convolve is to correlate with the taps in reverse. */
void reverse_taps(int64_t count, const double *taps, double *out);

#endif
