/* One colour of one rectangle of an image, as a problem for the solver.
 *
 * A photograph's pixels are not sparse, but what a blur takes from it is: it lies along edges. So
 * with S the cubic B-spline's kernel, [1 4 1] / 6 each way, the sharp image is u = S(Sf + d), and
 * the detail d minimises
 *
 *     |K u - f|^2 / 2 + w (|d|_1 + RIDGE_PER_W |d|^2 / 2).
 *
 * A tile is solved with a margin, over which the data fades out. Beyond the image, where the
 * solver would take black, Sf is mirrored, and the data is what u predicts. */
#ifndef CLI_DEBLUR_TILE_H
#define CLI_DEBLUR_TILE_H

#include <stdbool.h>
#include <stdint.h>

#include "api/data/image.h"
#include "cli/deblur/blur.h"

/* A stretch of an image's rows or columns. */
struct span {
    int64_t first, count;
};

struct area {
    struct span rows, columns;
};

/* Fills `composed` with K S, which tiles borrow. Returns false if memory ran out. */
bool compose_with_spline(const struct blur *blur, struct blur *composed);

/* NULL if memory ran out. A tile copies what it needs of the image, and is for one thread. */
struct tile *tile_open(const struct image *image, int colour, struct area area,
                       const struct blur *composed);
void tile_free(struct tile *tile); /* accepts NULL */

/* Starts from the last solution. At the image's border it solves `rounds` times, each with a
 * better guess at what lies beyond. Returns false if memory ran out. */
bool tile_solve(struct tile *tile, double w, int rounds, int64_t threads);

bool tile_converged(const struct tile *tile);
double tile_misfit(const struct tile *tile); /* |K u - f|^2 over its area */

/* Writes u over its area, and touches no other sample. */
void tile_paint(struct tile *tile, const struct image *image);

#endif
