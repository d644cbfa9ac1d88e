/* What the operators on images share. */
#ifndef SOLVER_MATRICES_IMAGE_H
#define SOLVER_MATRICES_IMAGE_H

#include "solver/matrices/matrix.h"

/* The start of each operator's own state. */
struct image_design {
    struct design design;
    int64_t height, width;
    const double *h; /* of the last call of weigh */
    double uniform;
    riata_matrix row; /* the operator on one row of the image */
    struct watch *watch;
    int64_t work; /* since the watch was last polled */
};

/* Completes a description that has its kind, height and width. */
riata_matrix *image_matrix_new(riata_matrix description);

riata_error image_check(const riata_matrix *matrix, riata_fault *fault);

/* Leaves the norms, the band and the cost to the operator. */
void image_init(struct image_design *image, const struct design_ops *ops,
                const riata_matrix *matrix, struct watch *watch);

/* Declares that the operator treats each row of the image apart. */
void image_split(struct image_design *image);

/* Ends an operator's `open`. */
riata_error image_opened(struct image_design *image, const struct design_request *request,
                         struct design **design);

void image_weigh(struct design *a, const double *h, double uniform);

/* Counts multiply-adds, and looks at the watch once in a million. */
static inline bool image_interrupted(struct image_design *image, int64_t work)
{
    image->work += work;
    if (image->work < 1 << 20)
        return false;
    image->work = 0;
    return image->watch && watch_poll(image->watch);
}

/* The row of pixel k. Pixels are numbered in 31 bits, where a division is several times faster. */
static inline int64_t image_row(int64_t k, int64_t width)
{
    return k < width ? 0 : (uint32_t)k / (uint32_t)width;
}

#endif
