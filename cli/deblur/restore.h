/* Deblurs one colour of an image: chooses w on a sample of tiles, then solves every tile. */
#ifndef CLI_DEBLUR_RESTORE_H
#define CLI_DEBLUR_RESTORE_H

#include <stdbool.h>
#include <stdint.h>

#include "api/data/image.h"
#include "cli/deblur/blur.h"

struct restoration {
    const struct image *blurred;
    const struct image *sharp; /* of the same shape; receives the samples */
    const struct blur *blur;
    double w;     /* NaN chooses it, so that the misfit is tau times the noise */
    double noise; /* its standard deviation, where white is 1; NaN estimates it */
    double tau;
    int64_t threads; /* the image does not depend on it */

    /* May be NULL. Called on any thread, with the share of that stage which is done. */
    void (*on_progress)(void *context, int colour, const char *stage, double share);
    void *context;
};

struct outcome {
    double w, noise;
    double misfit;  /* the root mean square of K u - f */
    bool is_unfit;  /* no safe w brings the misfit down to the noise */
    bool converged; /* on every tile */
};

/* Returns false if memory or threads ran out. */
bool restore_colour(const struct restoration *restoration, int colour, struct outcome *outcome);

#endif
