/* A convolution's kernel as it falls on one image. Column (r, c) of the operator is the kernel
 * centred on that pixel and cut off at the borders. */
#ifndef SOLVER_MATRICES_CONVOLUTION_FILTER_H
#define SOLVER_MATRICES_CONVOLUTION_FILTER_H

#include "solver/base/scalar.h"
#include "solver/kernels/kernels.h"
#include "solver/matrices/image.h"

/* A tap below this, whose square is near underflow, counts as 0. The largest is at least 1e-100. */
#define FILTER_FLOOR 1e-150

struct filter {
    int64_t height, width; /* of the image */
    int64_t rows, cols;    /* of the taps: odd, and below twice the image's */
    const double *taps;    /* row by row */
};

/* Rows `top` to `bottom` - 1 and columns `left` to `right` - 1 of the image. */
struct area {
    int64_t top, bottom, left, right;
};

/* Drops the kernel's outer rows and columns that are zero or reach no pixel. False if out of
 * memory. */
bool filter_open(struct filter *filter, const riata_matrix *matrix, struct pool *pool);

/* The norm of each column. False if out of memory. */
bool filter_norms(const struct filter *filter, double *norm);

/* out[i] = the pixel of `image` in row `row` and column `left` + i, or 0 where there is none */
void padded_line(struct patch image, int64_t row, int64_t left, int64_t count, double *out);

static inline struct patch filter_taps(const struct filter *filter)
{
    return (struct patch){filter->taps, filter->rows, filter->cols, filter->cols};
}

static inline struct patch filter_image(const struct filter *filter, const double *x)
{
    return (struct patch){x, filter->height, filter->width, filter->width};
}

/* The part of `within` that column (r, c) reaches. */
static inline struct area filter_reach(const struct filter *filter, int64_t r, int64_t c,
                                       struct area within)
{
    return (struct area){
        most(r - filter->rows / 2, within.top), least(r + filter->rows / 2 + 1, within.bottom),
        most(c - filter->cols / 2, within.left), least(c + filter->cols / 2 + 1, within.right)};
}

/* The entries of column (r, c) on a part of its reach. */
static inline struct patch filter_patch(const struct filter *filter, int64_t r, int64_t c,
                                        struct area part)
{
    int64_t row = part.top - r + filter->rows / 2;
    int64_t col = part.left - c + filter->cols / 2;
    return (struct patch){filter->taps + row * filter->cols + col, part.bottom - part.top,
                          part.right - part.left, filter->cols};
}

/* A column: its pixel, the area that it covers, and its entries there. */
struct stamp {
    int64_t r, c;
    struct area area;
    int64_t corner; /* the area's first pixel */
    struct patch patch;
};

static inline struct stamp filter_stamp(const struct filter *filter, int64_t k)
{
    int64_t r = image_row(k, filter->width);
    int64_t c = k - r * filter->width;
    struct area area =
        filter_reach(filter, r, c, (struct area){0, filter->height, 0, filter->width});
    return (struct stamp){r, c, area, area.top * filter->width + area.left,
                          filter_patch(filter, r, c, area)};
}

#endif
