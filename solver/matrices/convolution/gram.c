#include "solver/matrices/convolution/gram.h"

void overlaps_open(struct overlaps *overlaps, const struct filter *filter,
                   struct image_design *image, struct pool *pool)
{
    int64_t area = least(filter->rows, filter->height) * least(filter->cols, filter->width);
    *overlaps = (struct overlaps){filter, image, pool_doubles(pool, area), NULL};
    if (area < filter->rows * filter->cols)
        return;
    int64_t count = filter->rows * (2 * filter->cols - 1);
    overlaps->lags = pool_doubles(pool, count);
    for (int64_t i = 0; overlaps->lags && i < count; i++)
        overlaps->lags[i] = NAN;
}

/* The column whose entries are being found. */
struct pivot {
    struct stamp stamp;
    struct patch weighed; /* its entries, times h if there is one; no values until needed */
    bool by_lag;          /* H is uniform, and no border cuts the column off */
};

static struct patch weigh_stamp(const struct overlaps *overlaps, const struct stamp *stamp)
{
    const double *h = overlaps->image->h;
    struct patch patch = stamp->patch;
    if (!h)
        return patch;
    for (int64_t r = 0; r < patch.rows; r++)
        kernels->column_copy(patch.cols, 1, patch.values + r * patch.stride, 0,
                             h + stamp->corner + r * overlaps->filter->width,
                             overlaps->weighed + r * patch.cols);
    return (struct patch){overlaps->weighed, patch.rows, patch.cols, patch.cols};
}

/* The product of the weighed pivot and column (r, c), which lies within the kernel's sides of it.
 */
static double overlap(const struct overlaps *overlaps, struct pivot *pivot, int64_t r, int64_t c)
{
    struct area area = pivot->stamp.area;
    struct area shared = filter_reach(overlaps->filter, r, c, area);
    struct patch other = filter_patch(overlaps->filter, r, c, shared);
    if (!pivot->weighed.values)
        pivot->weighed = weigh_stamp(overlaps, &pivot->stamp);
    int64_t stride = pivot->weighed.stride;
    int64_t skipped = (shared.top - area.top) * stride + shared.left - area.left;
    overlaps->image->work += other.rows * other.cols;
    return kernels->patch_dot(&other, pivot->weighed.values + skipped, stride);
}

static double entry(const struct overlaps *overlaps, struct pivot *pivot, int64_t r, int64_t c)
{
    if (!pivot->by_lag)
        return overlap(overlaps, pivot, r, c);
    int64_t span = 2 * overlaps->filter->cols - 1;
    int64_t lag = (r - pivot->stamp.r) * span + c - pivot->stamp.c;
    double *known = overlaps->lags + most(lag, -lag);
    if (isnan(*known))
        *known = overlap(overlaps, pivot, r, c);
    return *known;
}

/* Sets the entries of column k that are not 0. False if the watch has stopped. */
static bool gram_column(const struct overlaps *overlaps, const int64_t *rows, int64_t count,
                        int64_t k, double *out)
{
    const struct filter *filter = overlaps->filter;
    struct image_design *image = overlaps->image;
    struct pivot pivot = {.stamp = filter_stamp(filter, k)};
    pivot.by_lag = !image->h && pivot.stamp.patch.rows == filter->rows &&
                   pivot.stamp.patch.cols == filter->cols;
    double factor = image->h ? 1 : image->uniform;
    int64_t width = filter->width;
    int64_t band = image->design.band;
    int64_t left = pivot.stamp.c - filter->cols + 1;
    uint64_t span = (uint64_t)(2 * filter->cols - 1);
    int64_t r = pivot.stamp.r; /* the row of the last pixel; along a rising run it seldom changes */
    for (int64_t i = 0; i < count; i++) {
        int64_t c = rows[i] - r * width;
        if ((uint64_t)c >= (uint64_t)width) {
            if (rows[i] < k - band || rows[i] > k + band)
                continue;
            r = image_row(rows[i], width);
            c = rows[i] - r * width;
        }
        if ((uint64_t)(c - left) >= span ||
            most(r - pivot.stamp.r, pivot.stamp.r - r) >= filter->rows)
            continue;
        out[i] = factor * entry(overlaps, &pivot, r, c);
        if (image_interrupted(image, 1))
            return false;
    }
    return true;
}

static bool rises(const int64_t *set, int64_t count)
{
    for (int64_t i = 1; i < count; i++)
        if (set[i] < set[i - 1])
            return false;
    return true;
}

/* How many members of a rising set are below k. */
static int64_t count_below(const int64_t *set, int64_t count, int64_t k)
{
    int64_t low = 0;
    while (low < count) {
        int64_t middle = low + (count - low) / 2;
        if (set[middle] < k)
            low = middle + 1;
        else
            count = middle;
    }
    return low;
}

void overlaps_gram(const struct overlaps *overlaps, const int64_t *rows, int64_t row_count,
                   const int64_t *cols, int64_t col_count, double *out, int64_t stride)
{
    int64_t band = overlaps->image->design.band;
    bool search = col_count > 1 && rises(rows, row_count); /* for one, the test costs as much */
    for (int64_t j = 0; j < col_count; j++, out += stride) {
        int64_t first = search ? count_below(rows, row_count, cols[j] - band) : 0;
        int64_t end = search ? count_below(rows, row_count, cols[j] + band + 1) : row_count;
        zero_doubles(out, row_count);
        if (!gram_column(overlaps, rows + first, end - first, cols[j], out + first) ||
            image_interrupted(overlaps->image, row_count))
            return;
    }
}
