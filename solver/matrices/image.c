#include "solver/matrices/image.h"

#include "solver/base/fault.h"

#include <inttypes.h>

/* 0 for sides that image_check refuses. */
static int64_t pixels(int64_t height, int64_t width)
{
    return height > 0 && width > 0 && height <= (INT32_MAX - 1) / width ? height * width : 0;
}

riata_matrix *image_matrix_new(riata_matrix description)
{
    description.is_operator = true;
    description.rows = description.cols = pixels(description.height, description.width);
    return matrix_new(&description);
}

riata_error image_check(const riata_matrix *matrix, riata_fault *fault)
{
    if (pixels(matrix->height, matrix->width))
        return RIATA_OK;
    return fault_in(fault, "matrix",
                    "the image is %" PRId64 " x %" PRId64
                    "; give one with at least one pixel, and fewer than 2^31 - 1",
                    matrix->height, matrix->width);
}

void image_init(struct image_design *image, const struct design_ops *ops,
                const riata_matrix *matrix, struct watch *watch)
{
    *image = (struct image_design){
        .design = {.ops = ops, .rows = matrix->rows, .cols = matrix->cols, .block = matrix->cols},
        .height = matrix->height,
        .width = matrix->width,
        .uniform = 1,
        .row = *matrix,
        .watch = watch};
    image->row.height = 1;
    image->row.rows = image->row.cols = matrix->width;
}

void image_split(struct image_design *image)
{
    image->design.block = image->width;
    image->design.block_matrix = &image->row;
}

riata_error image_opened(struct image_design *image, const struct design_request *request,
                         struct design **design)
{
    struct design *a = &image->design;
    if (request->slopes)
        a->ops->adjoint(a, request->d, NULL, a->cols, request->slopes);
    *design = a;
    return RIATA_OK;
}

void image_weigh(struct design *a, const double *h, double uniform)
{
    struct image_design *image = (struct image_design *)a;
    image->h = h;
    image->uniform = uniform;
}
