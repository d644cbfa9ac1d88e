/* Blurs, as kernels whose sides are odd and whose taps sum to 1. */
#ifndef CLI_DEBLUR_BLUR_H
#define CLI_DEBLUR_BLUR_H

#include <stdbool.h>
#include <stdint.h>

#include "api/data/dataset.h"
#include "api/data/image.h"
#include "api/refusal.h"

enum { WIDEST_BLUR = 501, WIDEST_GAUSSIAN = WIDEST_BLUR / 8 }; /* pixels */

struct blur {
    int64_t height, width;
    double *taps; /* row by row, from malloc; the caller frees them, also after a refusal */
};

/* A straight streak of `length` pixels, at an angle counterclockwise from the horizontal. */
bool blur_of_motion(double length, double degrees, struct blur *blur, struct refusal *refusal);

bool blur_of_gaussian(double deviation, struct blur *blur, struct refusal *refusal);

/* The image of one point. An even side has its centre where scipy.signal.convolve2d has it. */
bool blur_of_dataset(const struct dataset *dataset, struct blur *blur, struct refusal *refusal);

/* Refuses a blur that is larger than the image. */
bool blur_check_size(const struct blur *blur, const struct image *image, struct refusal *refusal);

#endif
