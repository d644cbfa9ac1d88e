/* Convolution by the fast Fourier transform, tile by tile (overlap and save).
 *
 * A tile of m x n pixels is a polynomial in s (down) and t (across), and the convolution is a
 * product modulo s^m + 1 and t^n - 1. Being real, the tile is known from its remainder modulo
 * s^(m/2) - i, which is its upper half plus i times its lower half: so real data costs half of
 * complex data with no untangling. Each pass transforms FOURIER_BATCH lines at once, one a lane,
 * and the frequencies stay in whatever order the transform leaves them. */
#include "solver/matrices/convolution/ways.h"

enum { BATCH = FOURIER_BATCH, CYCLIC = 0, RIGHT_ANGLE = 2 /* the nodes of z^n - 1, z^n - i */ };

/* How one side of the image is cut. */
struct side {
    int64_t size; /* of the transform */
    int64_t step; /* the pixels that a tile yields */
    int64_t half; /* the kernel's reach */
    int64_t lead; /* how far before those pixels a convolution's tile starts */
};

struct fourier {
    const struct filter *filter;
    struct side down, across;
    double *roots;
    double *tile;     /* panels of BATCH columns, each row by row */
    int64_t stride;   /* from one panel to the next */
    double *spectrum; /* the kernel's, scaled for the way back: one `lines` after another */
    double *lines;    /* BATCH rows of frequencies, transposed: real parts, then imaginary */
};

/* A tile that holds the whole side needs one margin, since what wraps around meets zeros. */
static struct side cut(int64_t length, int64_t taps, int64_t size)
{
    int64_t half = taps / 2;
    if (size >= length + half)
        return (struct side){size, length, half, 0};
    return (struct side){size, size - 2 * half, half, half};
}

static double tiling_cost(const struct filter *filter, struct side down, struct side across)
{
    if (down.step < 1 || across.step < 1)
        return INFINITY;
    double tiles = ceil((double)filter->height / (double)down.step) *
                   ceil((double)filter->width / (double)across.step);
    double area = (double)down.size * (double)across.size;
    double memory = area > 1 << 16 ? 5 : 0; /* the tile and the spectrum leave the cache */
    return tiles * (500 + area * (3 + memory + 0.35 * log2(area)));
}

static double cheapest_tiling(const struct filter *filter, struct side *down, struct side *across)
{
    double best = INFINITY;
    for (int64_t m = 2 * BATCH; m < 4 * most(filter->height, BATCH); m *= 2)
        for (int64_t n = BATCH; n < 4 * most(filter->width, BATCH); n *= 2) {
            struct side rows = cut(filter->height, filter->rows, m);
            struct side cols = cut(filter->width, filter->cols, n);
            double cost = tiling_cost(filter, rows, cols);
            if (cost < best) {
                best = cost;
                *down = rows;
                *across = cols;
            }
        }
    return best;
}

static double fourier_cost(const struct filter *filter)
{
    struct side down, across;
    return cheapest_tiling(filter, &down, &across);
}

/* Root j is e^(i pi f), where f has the bits of j mirrored about the binary point. */
static void find_roots(int64_t count, double *roots)
{
    for (int64_t j = 0; j < count; j += 2) {
        double fraction = 0;
        for (int bit = 1; j >> bit; bit++)
            fraction += (double)(j >> bit & 1) / (double)((int64_t)2 << bit);
        double re = cos(M_PI * fraction);
        double im = sin(M_PI * fraction);
        memcpy(roots + 2 * j, (double[]){re, im, -im, re}, 4 * sizeof *roots);
    }
}

static double *panel(const struct fourier *f, int64_t col)
{
    return f->tile + col / BATCH * f->stride;
}

static void load_tile(const struct fourier *f, struct patch image, int64_t top, int64_t left)
{
    for (int64_t r = 0; r < f->down.size; r++) {
        padded_line(image, top + r, left, f->across.size, f->lines);
        for (int64_t c = 0; c < f->across.size; c += BATCH)
            copy_doubles(panel(f, c) + r * BATCH, f->lines + c, BATCH);
    }
}

/* Adds a part of the tile to `out`, whose rows are those of the image. */
static void add_tile(const struct fourier *f, struct area part, double *out)
{
    for (int64_t r = part.top; r < part.bottom; r++, out += f->filter->width) {
        for (int64_t c = part.left / BATCH * BATCH; c < part.right; c += BATCH)
            copy_doubles(f->lines + c, panel(f, c) + r * BATCH, BATCH);
        kernels->axpy(part.right - part.left, 1, f->lines + part.left, out);
    }
}

static void transform_columns(const struct fourier *f, fourier_pass *pass, int64_t from, int64_t to)
{
    int64_t half = f->down.size / 2;
    for (int64_t c = from / BATCH * BATCH; c < to; c += BATCH)
        pass(half, f->roots, RIGHT_ANGLE, panel(f, c), panel(f, c) + half * BATCH);
}

/* Takes the rows of frequencies from `row` on out of the tile, and transforms them. */
static void transform_rows(const struct fourier *f, int64_t row, double *lines)
{
    int64_t n = f->across.size;
    for (int64_t part = 0; part < 2; part++)
        kernels->transpose(n / BATCH, f->tile + (row + part * f->down.size / 2) * BATCH, f->stride,
                           lines + part * n * BATCH, BATCH * BATCH);
    kernels->fourier(n, f->roots, CYCLIC, lines, lines + n * BATCH);
}

static void restore_rows(const struct fourier *f, int64_t row, double *lines)
{
    int64_t n = f->across.size;
    kernels->fourier_back(n, f->roots, CYCLIC, lines, lines + n * BATCH);
    for (int64_t part = 0; part < 2; part++)
        kernels->transpose(n / BATCH, lines + part * n * BATCH, BATCH * BATCH,
                           f->tile + (row + part * f->down.size / 2) * BATCH, f->stride);
}

static void find_spectrum(const struct fourier *f)
{
    int64_t n = f->across.size;
    load_tile(f, filter_taps(f->filter), 0, 0);
    transform_columns(f, kernels->fourier, 0, f->filter->cols);
    for (int64_t row = 0; row < f->down.size / 2; row += BATCH) {
        transform_rows(f, row, f->lines);
        kernels->column_copy(2 * n * BATCH, 2 / (double)(f->down.size * n), f->lines, 0, NULL,
                             f->spectrum + 2 * n * row);
    }
}

static void *fourier_plan(const struct filter *filter, struct pool *pool)
{
    struct fourier *f = pool_zeros(pool, 1, sizeof *f);
    if (!f)
        return NULL;
    f->filter = filter;
    cheapest_tiling(filter, &f->down, &f->across);
    int64_t m = f->down.size;
    int64_t n = f->across.size;
    int64_t root_count = most(3 * m / 4, n / 2);
    f->stride = (m + 1) * BATCH; /* the spare row spreads the panels over the sets of the cache */
    f->roots = pool_doubles(pool, 2 * root_count);
    f->tile = pool_doubles(pool, (m + 1) * n);
    f->spectrum = pool_doubles(pool, m * n);
    f->lines = pool_doubles(pool, 2 * n * BATCH);
    if (pool->failed)
        return NULL;
    find_roots(root_count, f->roots);
    find_spectrum(f);
    return f;
}

/* The kernel stands at the tile's corner, so the product moves each pixel on by the kernel's
 * reach. The adjoint, a product with the conjugate spectrum, moves it back as far. */
static void convolve_tile(const struct fourier *f, bool adjoint, const double *x, int64_t top,
                          int64_t left, double *out)
{
    const struct filter *filter = f->filter;
    int64_t n = f->across.size;
    int64_t first = left - (adjoint ? f->across.half : f->across.lead);
    load_tile(f, filter_image(filter, x), top - (adjoint ? f->down.half : f->down.lead), first);
    transform_columns(f, kernels->fourier, most(-first, 0), least(filter->width - first, n));
    for (int64_t row = 0; row < f->down.size / 2; row += BATCH) {
        transform_rows(f, row, f->lines);
        kernels->complex_scale(n * BATCH, f->spectrum + 2 * n * row, adjoint, f->lines);
        restore_rows(f, row, f->lines);
    }
    struct area part = {.top = adjoint ? 0 : f->down.lead + f->down.half,
                        .left = adjoint ? 0 : f->across.lead + f->across.half};
    part.bottom = part.top + least(f->down.step, filter->height - top);
    part.right = part.left + least(f->across.step, filter->width - left);
    transform_columns(f, kernels->fourier_back, part.left, part.right);
    add_tile(f, part, out + top * filter->width + left);
}

static void fourier_run(void *plan, bool adjoint, const double *x, double *out)
{
    const struct fourier *f = plan;
    for (int64_t top = 0; top < f->filter->height; top += f->down.step)
        for (int64_t left = 0; left < f->filter->width; left += f->across.step)
            convolve_tile(f, adjoint, x, top, left, out);
}

const struct way fourier_way = {fourier_cost, fourier_plan, fourier_run};
