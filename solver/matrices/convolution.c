/* Convolution with any kernel. A product with few columns takes them one by one; any other takes
 * the cheapest of the ways in convolution/. */
#include "solver/base/fault.h"
#include "solver/matrices/convolution/gram.h"
#include "solver/matrices/convolution/ways.h"

#include <inttypes.h>

/* Within these, no entry of A'A overflows or underflows. */
static const double FAINTEST = 1e-100, BRIGHTEST = 1e100;

struct convolution {
    struct image_design image;
    struct filter filter;
    struct overlaps overlaps;
    const struct way *way;
    void *plan;
    int64_t few;           /* this many columns cost as much as the whole image */
    int64_t *lit;          /* the nonzeros of an x that has few */
    double *whole;         /* an image; scratch */
    double *column_values; /* of the last column asked for */
    int32_t *column_rows;
};

/* Lists the nonzeros of x, but gives up at one more than a few. */
static int64_t find_lit(const struct convolution *c, const double *x)
{
    int64_t count = 0;
    for (int64_t k = 0; k < c->image.design.cols && count <= c->few; k++) {
        c->lit[count] = k;
        count += x[k] != 0;
    }
    return count;
}

static void convolution_apply(struct design *a, const double *x, double *p)
{
    const struct convolution *c = (struct convolution *)a;
    int64_t count = find_lit(c, x);
    if (count > c->few) {
        c->way->run(c->plan, false, x, p);
        return;
    }
    for (int64_t j = 0; j < count; j++) {
        struct stamp stamp = filter_stamp(&c->filter, c->lit[j]);
        kernels->patch_axpy(&stamp.patch, x[c->lit[j]], p + stamp.corner, c->filter.width);
    }
}

static void convolution_adjoint(struct design *a, const double *d, const int64_t *set,
                                int64_t count, double *out)
{
    const struct convolution *c = (struct convolution *)a;
    if (set && count <= c->few) {
        for (int64_t j = 0; j < count; j++) {
            struct stamp stamp = filter_stamp(&c->filter, set[j]);
            out[j] = kernels->patch_dot(&stamp.patch, d + stamp.corner, c->filter.width);
        }
        return;
    }
    double *whole = set ? c->whole : out;
    zero_doubles(whole, a->cols);
    c->way->run(c->plan, true, d, whole);
    for (int64_t j = 0; set && j < count; j++)
        out[j] = whole[set[j]];
}

static void convolution_gram(struct design *a, const int64_t *rows, int64_t row_count,
                             const int64_t *cols, int64_t col_count, double *out, int64_t stride)
{
    overlaps_gram(&((struct convolution *)a)->overlaps, rows, row_count, cols, col_count, out,
                  stride);
}

static struct column convolution_column(struct design *a, int64_t k)
{
    const struct convolution *c = (struct convolution *)a;
    struct stamp stamp = filter_stamp(&c->filter, k);
    int64_t count = 0;
    for (int64_t r = 0; r < stamp.patch.rows; r++)
        for (int64_t i = 0; i < stamp.patch.cols; i++) {
            c->column_rows[count] = (int32_t)(stamp.corner + r * c->filter.width + i);
            c->column_values[count] = stamp.patch.values[r * stamp.patch.stride + i];
            count += c->column_values[count] != 0;
        }
    return (struct column){c->column_values, c->column_rows, count};
}

/* Whether a border leaves some column with a tiny share of the kernel, but not none. */
static bool has_faint_columns(const double *norm, int64_t count)
{
    double largest = 0;
    double smallest = INFINITY;
    for (int64_t k = 0; k < count; k++) {
        largest = larger(largest, norm[k]);
        smallest = smaller(smallest, norm[k] > 0 ? norm[k] : INFINITY);
    }
    return smallest < 1e-4 * largest;
}

/* A transform rounds each pixel to the size of the largest in its tile, which drowns a faint
 * column. With one, it is the last resort of a product that would outlast a cancellation. */
static void choose_way(struct convolution *c)
{
    static const struct way *const ways[] = {&direct_way, &separable_way, &fourier_way};
    const double patience = 5e8;
    struct design *a = &c->image.design;
    a->product_cost = INFINITY;
    for (size_t i = 0; i < sizeof ways / sizeof(const struct way *); i++) {
        double cost = ways[i]->cost(&c->filter);
        if (cost >= a->product_cost || (ways[i] == &fourier_way && a->product_cost < patience &&
                                        has_faint_columns(a->norm, a->cols)))
            continue;
        c->way = ways[i];
        a->product_cost = cost;
    }
}

static void describe_structure(struct convolution *c)
{
    const struct filter *filter = &c->filter;
    c->image.design.band = (least(filter->rows, filter->height) - 1) * filter->width +
                           least(filter->cols, filter->width) - 1;
    if (filter->rows > 1)
        return;
    image_split(&c->image);
    c->image.row.values = filter->taps;
    c->image.row.kernel_height = 1;
    c->image.row.kernel_width = filter->cols;
}

static riata_error convolution_open(const riata_matrix *matrix,
                                    const struct design_request *request, struct pool *pool,
                                    struct design **design)
{
    static const struct design_ops ops = {convolution_apply, convolution_adjoint, image_weigh,
                                          convolution_gram, convolution_column};
    struct convolution *c = pool_take(pool, 1, sizeof *c);
    double *norm = pool_doubles(pool, matrix->cols);
    if (pool->failed || !filter_open(&c->filter, matrix, pool) || !filter_norms(&c->filter, norm))
        return RIATA_ERROR_MEMORY;
    image_init(&c->image, &ops, matrix, request->watch);
    c->image.design.norm = norm;
    describe_structure(c);
    choose_way(c);

    int64_t rows = least(c->filter.rows, matrix->height);
    int64_t cols = least(c->filter.cols, matrix->width);
    double column_cost = 40 + (double)rows * (2 + 0.35 * (double)cols);
    c->few = (int64_t)(c->image.design.product_cost / column_cost);
    c->plan = c->way->plan(&c->filter, pool);
    c->lit = pool_indices(pool, least(c->few + 1, matrix->cols));
    c->whole = pool_doubles(pool, matrix->cols);
    c->column_values = pool_doubles(pool, rows * cols);
    c->column_rows = pool_take(pool, rows * cols, sizeof *c->column_rows);
    overlaps_open(&c->overlaps, &c->filter, &c->image, pool);
    return pool->failed ? RIATA_ERROR_MEMORY : image_opened(&c->image, request, design);
}

static riata_error check_taps(const riata_matrix *matrix, riata_fault *fault)
{
    int64_t width = matrix->kernel_width;
    double largest = 0;
    for (int64_t i = 0; i < matrix->kernel_height * width; i++) {
        if (!isfinite(matrix->values[i]))
            return fault_in_entry(fault, "kernel", i / width, i % width,
                                  "the kernel holds %g; give finite numbers", matrix->values[i]);
        largest = larger(largest, fabs(matrix->values[i]));
    }
    if (largest > BRIGHTEST || (largest > 0 && largest < FAINTEST))
        return fault_in(fault, "kernel",
                        "the kernel's largest magnitude is %g; scale it to lie between %g and %g",
                        largest, FAINTEST, BRIGHTEST);
    return RIATA_OK;
}

/* The kernel is small beside any solve, so its values are always judged. */
static riata_error convolution_check(const riata_matrix *matrix, bool values, riata_fault *fault)
{
    (void)values;
    int64_t height = matrix->kernel_height;
    int64_t width = matrix->kernel_width;
    if (height % 2 != 1 || width % 2 != 1)
        return fault_in(fault, "kernel",
                        "the kernel is %" PRId64 " x %" PRId64
                        ", so it has no centre; give it odd sides, padding it with zeros",
                        height, width);
    if (height > INT32_MAX / width)
        return fault_in(fault, "kernel", "the kernel has 2^31 entries or more; crop it");
    if (!matrix->values)
        return fault_in(fault, "kernel", "the kernel is NULL; give its entries, row by row");
    riata_error error = image_check(matrix, fault);
    return error ? error : check_taps(matrix, fault);
}

riata_matrix *riata_matrix_convolution(int64_t height, int64_t width, int64_t kernel_height,
                                       int64_t kernel_width, const double *kernel)
{
    static const struct matrix_kind kind = {convolution_check, convolution_open};
    return image_matrix_new((riata_matrix){.kind = &kind,
                                           .values = kernel,
                                           .height = height,
                                           .width = width,
                                           .kernel_height = kernel_height,
                                           .kernel_width = kernel_width});
}
