#include "solver/matrices/convolution/filter.h"

static double significant(double tap)
{
    return fabs(tap) < FILTER_FLOOR ? 0 : tap;
}

bool filter_open(struct filter *filter, const riata_matrix *matrix, struct pool *pool)
{
    int64_t stride = matrix->kernel_width;
    const double *centre = matrix->values + matrix->kernel_height / 2 * stride + stride / 2;
    int64_t tallest = least(matrix->kernel_height / 2, matrix->height - 1);
    int64_t widest = least(stride / 2, matrix->width - 1);
    int64_t down = 0;
    int64_t across = 0;
    for (int64_t r = -tallest; r <= tallest; r++)
        for (int64_t c = -widest; c <= widest; c++)
            if (significant(centre[r * stride + c]) != 0) {
                down = most(down, most(r, -r));
                across = most(across, most(c, -c));
            }

    double *taps = pool_doubles(pool, (2 * down + 1) * (2 * across + 1));
    if (!taps)
        return false;
    *filter = (struct filter){matrix->height, matrix->width, 2 * down + 1, 2 * across + 1, taps};
    for (int64_t r = -down; r <= down; r++)
        for (int64_t c = -across; c <= across; c++)
            *taps++ = significant(centre[r * stride + c]);
    return true;
}

/* Each column covers the kernel's centre. Summing the squares outwards from there, first along
 * the kernel's columns and then along its rows, gives each norm without a subtraction. */

/* Row `half` - i of `sums` covers the centre and i rows above it; row `half` + i, the i below. */
static void sum_rows_outwards(const struct filter *filter, double *sums)
{
    int64_t cols = filter->cols;
    int64_t half = filter->rows / 2;
    for (int64_t i = 0; i < filter->rows * cols; i++)
        sums[i] = filter->taps[i] * filter->taps[i];
    for (int64_t r = half - 1; r >= 0; r--)
        kernels->axpy(cols, 1, sums + (r + 1) * cols, sums + r * cols);
    for (int64_t r = half + 2; r < filter->rows; r++)
        kernels->axpy(cols, 1, sums + (r - 1) * cols, sums + r * cols);
}

/* The norms along a row of the image, from each kernel column's sum of squares. Destroys those. */
static void norms_of_row(const struct filter *filter, double *squares, double *norm)
{
    int64_t half = filter->cols / 2;
    for (int64_t c = half - 1; c >= 0; c--)
        squares[c] += squares[c + 1];
    for (int64_t c = half + 2; c < filter->cols; c++)
        squares[c] += squares[c - 1];
    for (int64_t c = 0; c < filter->width; c++) {
        int64_t after = least(half, filter->width - 1 - c);
        norm[c] = sqrt(squares[half - least(half, c)] + (after ? squares[half + after] : 0));
    }
}

bool filter_norms(const struct filter *filter, double *norm)
{
    struct pool pool = {0};
    int64_t cols = filter->cols;
    int64_t half = filter->rows / 2;
    double *sums = pool_doubles(&pool, (filter->rows + 1) * cols);
    if (!sums)
        return false;
    double *squares = sums + filter->rows * cols;
    sum_rows_outwards(filter, sums);
    for (int64_t r = 0; r < filter->height; r++, norm += filter->width) {
        int64_t below = least(half, filter->height - 1 - r);
        if (r > half && below == half) {
            copy_doubles(norm, norm - filter->width, filter->width);
            continue;
        }
        copy_doubles(squares, sums + (half - least(half, r)) * cols, cols);
        if (below)
            kernels->axpy(cols, 1, sums + (half + below) * cols, squares);
        norms_of_row(filter, squares, norm);
    }
    pool_release(&pool);
    return true;
}

void padded_line(struct patch image, int64_t row, int64_t left, int64_t count, double *out)
{
    int64_t first = most(-left, 0);
    int64_t end = least(image.cols - left, count);
    if (row < 0 || row >= image.rows || end <= first) {
        zero_doubles(out, count);
        return;
    }
    zero_doubles(out, first);
    copy_doubles(out + first, image.values + row * image.stride + left + first, end - first);
    zero_doubles(out + end, count - end);
}
