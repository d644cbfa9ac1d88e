/* The horizontal box blur of Hans and Raasch. On each row of the image it is the symmetric
 * Toeplitz matrix whose entry (i, k) is `tap` where |i - k| <= half, and 0 elsewhere. */
#include "solver/base/fault.h"
#include "solver/base/scalar.h"
#include "solver/kernels/kernels.h"
#include "solver/matrices/image.h"

static const double LONGEST = 1e9; /* far past any use, and far from where tap^2 underflows */

struct blur {
    struct image_design image;
    int64_t half; /* below the width; `tap` alone tells of a wider blur */
    double tap;
    double *padded;       /* a row, after `half` zeros and before more */
    double *sums;         /* scratch of window_sums and of gram */
    double *row;          /* scratch */
    double *taps;         /* the values of any column */
    int32_t *column_rows; /* of the last column asked for */
};

/* The pixels of a row that pixel k of it reaches: `first` to `end` - 1. */
struct window {
    int64_t first, end;
};

static struct window window_of(const struct blur *blur, int64_t k)
{
    return (struct window){most(k - blur->half, 0), least(k + blur->half + 1, blur->image.width)};
}

/* out += the blur of one row */
static void blur_row(const struct blur *blur, const double *x, double *out)
{
    int64_t width = blur->image.width;
    copy_doubles(blur->padded + blur->half, x, width);
    kernels->window_sums(width, 2 * blur->half + 1, blur->tap, blur->padded, blur->sums, out);
}

static void blur_apply(struct design *a, const double *x, double *p)
{
    const struct blur *blur = (struct blur *)a;
    for (int64_t start = 0; start < a->cols; start += blur->image.width)
        if (!are_zeros(x + start, blur->image.width))
            blur_row(blur, x + start, p + start);
}

/* The adjoint on `count` pixels of the row that begins at pixel `start`. */
static void adjoint_in_row(const struct blur *blur, const double *d, int64_t start,
                           const int64_t *set, int64_t count, double *out)
{
    int64_t width = blur->image.width;
    if (count * (blur->half + 24) < 4 * width) { /* a sum for each costs less than the whole row */
        for (int64_t j = 0; j < count; j++) {
            struct window w = window_of(blur, set[j] - start);
            out[j] = blur->tap * kernels->sum(w.end - w.first, d + start + w.first);
        }
        return;
    }
    zero_doubles(blur->row, width);
    blur_row(blur, d + start, blur->row);
    for (int64_t j = 0; j < count; j++)
        out[j] = blur->row[set[j] - start];
}

static void blur_adjoint(struct design *a, const double *d, const int64_t *set, int64_t count,
                         double *out)
{
    const struct blur *blur = (struct blur *)a;
    int64_t width = blur->image.width;
    if (!set) {
        for (int64_t start = 0; start < a->cols; start += width) {
            zero_doubles(out + start, width);
            blur_row(blur, d + start, out + start);
        }
        return;
    }
    for (int64_t j = 0, next = 0; j < count; j = next) {
        int64_t start = image_row(set[j], width) * width;
        while (next < count && set[next] >= start && set[next] < start + width)
            next++;
        adjoint_in_row(blur, d, start, set + j, next - j, out + j);
    }
}

/* heads[i] = x[0] + ... + x[i] and tails[i] = x[i] + ... + x[n - 1] */
static void sum_both_ways(int64_t n, const double *x, double *heads, double *tails)
{
    double head = 0;
    double tail = 0;
    for (int64_t i = 0; i < n; i++) {
        heads[i] = head += x[i];
        tails[n - 1 - i] = tail += x[n - 1 - i];
    }
}

/* Entry (j, k) is tap^2 times the sum of h over the pixels that both reach: a head of k's window
 * if j comes first, and a tail of it otherwise. */
static void gram_column(const struct blur *blur, const int64_t *rows, int64_t count, int64_t k,
                        double *out)
{
    int64_t width = blur->image.width;
    int64_t half = blur->half;
    int64_t start = image_row(k, width) * width;
    struct window w = window_of(blur, k - start);
    int64_t size = w.end - w.first;
    double *heads = blur->sums;
    double *tails = heads + size;
    double square = blur->tap * blur->tap;
    const double *h = blur->image.h;
    double each = square * blur->image.uniform;
    if (h)
        sum_both_ways(size, h + start + w.first, heads, tails);
    for (int64_t i = 0; i < count; i++) {
        int64_t j = rows[i] - start;
        int64_t first = most(j - half - w.first, 0);
        int64_t end = least(j + half + 1 - w.first, size);
        if (j < 0 || j >= width || end <= first)
            out[i] = 0;
        else if (h)
            out[i] = square * (first == 0 ? heads[end - 1] : tails[first]);
        else
            out[i] = each * (double)(end - first);
    }
}

static void blur_gram(struct design *a, const int64_t *rows, int64_t row_count, const int64_t *cols,
                      int64_t col_count, double *out, int64_t stride)
{
    struct blur *blur = (struct blur *)a;
    for (int64_t j = 0; j < col_count; j++) {
        gram_column(blur, rows, row_count, cols[j], out + j * stride);
        if (image_interrupted(&blur->image, row_count + blur->half))
            return;
    }
}

static struct column blur_column(struct design *a, int64_t k)
{
    const struct blur *blur = (struct blur *)a;
    int64_t start = image_row(k, blur->image.width) * blur->image.width;
    struct window w = window_of(blur, k - start);
    for (int64_t i = w.first; i < w.end; i++)
        blur->column_rows[i - w.first] = (int32_t)(start + i);
    return (struct column){blur->taps, blur->column_rows, w.end - w.first};
}

static void find_norms(const struct blur *blur, double *norm)
{
    int64_t width = blur->image.width;
    int64_t size = 0;
    double value = 0;
    for (int64_t k = 0; k < width; k++) {
        struct window w = window_of(blur, k);
        if (w.end - w.first != size) {
            size = w.end - w.first;
            value = blur->tap * sqrt((double)size);
        }
        norm[k] = value;
    }
    for (int64_t row = 1; row < blur->image.height; row++)
        copy_doubles(norm + row * width, norm, width);
}

static riata_error blur_open(const riata_matrix *matrix, const struct design_request *request,
                             struct pool *pool, struct design **design)
{
    static const struct design_ops ops = {blur_apply, blur_adjoint, image_weigh, blur_gram,
                                          blur_column};
    int64_t width = matrix->width;
    double reach = floor((double)width * matrix->length);
    int64_t half = (int64_t)smaller(reach, (double)(width - 1));
    int64_t size = least(2 * half + 1, width);
    struct blur *blur = pool_take(pool, 1, sizeof *blur);
    int64_t room = window_room(width, 2 * half + 1);
    double *scratch = pool_doubles(pool, 3 * room + width + size);
    double *norm = pool_doubles(pool, matrix->cols);
    int32_t *column_rows = pool_take(pool, size, sizeof *column_rows);
    if (pool->failed)
        return RIATA_ERROR_MEMORY;

    image_init(&blur->image, &ops, matrix, request->watch);
    image_split(&blur->image);
    blur->half = half;
    blur->tap = 1 / (2 * reach + 1);
    blur->padded = scratch;
    blur->sums = blur->padded + room;
    blur->row = blur->sums + 2 * room;
    blur->taps = blur->row + width;
    zero_doubles(blur->padded, room);
    blur->column_rows = column_rows;
    for (int64_t i = 0; i < size; i++)
        blur->taps[i] = blur->tap;
    find_norms(blur, norm);
    blur->image.design.norm = norm;
    blur->image.design.band = least(2 * half, width - 1);
    blur->image.design.product_cost = 2 * (double)matrix->cols;
    return image_opened(&blur->image, request, design);
}

static riata_error blur_check(const riata_matrix *matrix, bool values, riata_fault *fault)
{
    (void)values;
    if (!(matrix->length >= 0 && matrix->length <= LONGEST))
        return fault_in(fault, "length",
                        "the blur's length is %g; give the share of the image's width that it "
                        "reaches to each side, from 0 to %g",
                        matrix->length, LONGEST);
    return image_check(matrix, fault);
}

riata_matrix *riata_matrix_motion_blur(int64_t height, int64_t width, double length)
{
    static const struct matrix_kind kind = {blur_check, blur_open};
    return image_matrix_new(
        (riata_matrix){.kind = &kind, .height = height, .width = width, .length = length});
}
