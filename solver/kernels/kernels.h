/* The inner loops. They are written once, over the vector type of lanes.h, and compiled for each
 * instruction set. No loop depends on alignment, so equal inputs give equal bits on one machine. */
#ifndef SOLVER_KERNELS_KERNELS_H
#define SOLVER_KERNELS_KERNELS_H

#include <stdbool.h>
#include <stdint.h>

/* A lower triangle: entry (i, j) is values[offset[j] + i] for j <= i < end[j], and `end` does
 * not fall. */
struct triangle {
    int64_t size;
    int64_t *end, *offset;
    double *values;
    double *inverse; /* of the diagonal */
};

/* Of a - pivot, under row weights s. */
struct moments {
    double sum;     /* s'(a - pivot) */
    double squares; /* s'(a - pivot)^2 */
    double dot;     /* d'(a - pivot) */
    double lowest;  /* min(a - pivot, 0) */
    double highest; /* max(a - pivot, 0) */
};

/* Of bytes b, under row weights h. */
struct byte_sums {
    double sum;     /* h'b */
    double squares; /* h'b^2 */
};

/* A loss on n rows. It reads the prediction p, less the target for a loss of the residual. */
struct loss_rows {
    int64_t n;
    const double *p;
    const double *y;
    const double *weights; /* NULL if each is `weight` */
    double weight;
    double parameter; /* rho or delta */
    double unit;      /* of the residual, for l1_l2 */
};

struct loss_sums {
    double value;     /* sum s loss */
    double slope;     /* sum s d^2 */
    double curvature; /* sum s h^2 */
};

struct loss_kernel {
    /* Also sets sd = s * d. */
    struct loss_sums (*evaluate)(const struct loss_rows *rows, double *sd);
    /* sh = s * (h + damping * (the curvature of a parabola above the loss - h)) */
    void (*curve)(const struct loss_rows *rows, double damping, double *sh);
};

/* A point, the slopes of g there, and the penalty w factor'|x|. */
struct coordinates {
    int64_t n;
    const double *x, *slope, *norm, *factor;
    double w;
    const double *lower, *upper; /* both NULL without bounds */
    const double *mean;          /* unless NULL, a slope loses this times the last slope */
};

struct optimality {
    double worst; /* score, or 0 */
    double mass;  /* of the slopes: finite if they all are */
    double penalty;
    int64_t nonzeros;
};

enum { PANEL = 4, LINE = 8, SKETCH_STEP = 64, SHORT_STEP = 32, LONGEST_SHORTS = 1024 };

/* An odd number of cache lines, so that a row does not fall into a few cache sets. */
static inline int64_t square_stride(int64_t n)
{
    const int64_t strip = (int64_t)PANEL * LINE;
    return (n + strip - 1) / strip * strip + LINE;
}

/* A rectangle whose entry (r, c) is values[r * stride + c]. */
struct patch {
    const double *values;
    int64_t rows, cols, stride;
};

enum { STENCIL_ROWS = 4, STENCIL_SLACK = 32, FOURIER_BATCH = 8 };

/* The entries that window_sums may read of x, and half of those that it needs as scratch. */
static inline int64_t window_room(int64_t n, int64_t size)
{
    return (n + 2 * size + STENCIL_SLACK) / 8 * 8;
}

/* Transforms FOURIER_BATCH interleaved sequences of n complex numbers in place; n is a power of
 * two. transforms.h explains the node and the roots, which are pairs (real, imaginary). */
typedef void fourier_pass(int64_t n, const double *roots, int64_t node, double *re, double *im);

struct kernels {
    const char *name;

    double (*dot)(int64_t n, const double *x, const double *y);
    double (*sum)(int64_t n, const double *x);
    /* y += factor * x */
    void (*axpy)(int64_t n, double factor, const double *x, double *y);

    /* Dense columns a, centred on the fly so that a huge mean costs no digits. */
    struct moments (*moments)(int64_t n, const double *a, double pivot, const double *s,
                              const double *d); /* s NULL: ones */
    double (*column_dot)(int64_t n, const double *a, double shift, const double *d);
    /* y += factor * h * (a - shift); h NULL: ones */
    void (*column_axpy)(int64_t n, double factor, const double *a, double shift, const double *h,
                        double *y);
    /* The same, and then column_dot(b, b_shift, y) in one pass, so that a, which is in the cache,
     * is worked on while b arrives from memory. */
    double (*column_axpy_dot)(int64_t n, double factor, const double *a, double shift,
                              const double *h, double *y, const double *b, double b_shift);
    /* out = factor * h * (a - shift); h NULL: ones */
    void (*column_copy)(int64_t n, double factor, const double *a, double shift, const double *h,
                        double *out);
    void (*column_copy_float)(int64_t n, double factor, const double *a, double shift,
                              const double *h, float *out);

    /* The same on PANEL columns at once. */
    void (*panel_dot)(int64_t n, const double *const *a, const double *shift, const double *d,
                      double *out);
    void (*panel_axpy)(int64_t n, const double *factor, const double *const *a, const double *shift,
                       double *y);
    /* out[i + PANEL * j] = (a[i] - shift[i])'b[j], where b[j] = b + j * stride */
    void (*panel_cross)(int64_t n, const double *const *a, const double *shift, const double *b,
                        int64_t stride, double *out);

    /* out[j] = sum_i values[i] * lines[LINE * rows[i] + j], for each j < LINE */
    void (*line_dot)(int64_t n, const double *values, const int32_t *rows, const double *lines,
                     double *out);

    /* Columns rounded to bytes; n is a multiple of SKETCH_STEP for the product, which is exact.
     * out = round(factor * (a - shift)), which must lie within +-127. */
    void (*sketch)(int64_t n, double factor, const double *a, double shift, int8_t *out);
    /* out[k] = d'(a + k * n), for k < count, a multiple of PANEL */
    void (*sketch_dots)(int64_t n, int64_t count, const int8_t *a, const int16_t *d, double *out);
    /* In single precision, with n as above; h NULL: ones. The second does y += factor * h * a,
     * unless a is NULL, and returns b'y, unless b is. */
    struct byte_sums (*byte_sums)(int64_t n, const int8_t *b, const float *h);
    double (*byte_axpy_dot)(int64_t n, float factor, const int8_t *a, const float *h, float *y,
                            const int8_t *b);

    /* Columns rounded to 16 bits, of at most LONGEST_SHORTS rows. Returns the step, which times out
     * is about factor * h * (a - shift). out's norm stays below 2^15, so no product overflows, and
     * zeros pad it to a multiple of SHORT_STEP. h NULL: ones. */
    double (*shorten)(int64_t n, double factor, const double *a, double shift, const double *h,
                      int16_t *out);
    /* out[i + PANEL * j] = (a + i * stride)'(b + j * stride); n is a multiple of SHORT_STEP */
    void (*short_cross)(int64_t n, const int16_t *a, const int16_t *b, int64_t stride,
                        int32_t *out);

    /* A coordinate's score is the steepness of J in it, divided by its norm; -infinity if that is
     * 0. `scores` may be NULL. */
    struct optimality (*optimality)(const struct coordinates *coordinates, double *scores);

    /* Cholesky factors. Columns `from` to `to` - 1, given the ones before them; false at a pivot
     * that is not positive. */
    bool (*factor)(const struct triangle *l, int64_t from, int64_t to);
    void (*forward)(const struct triangle *l, double *b);  /* b = L^-1 b */
    void (*backward)(const struct triangle *l, double *b); /* b = L'^-1 b */
    /* L L' += v v', where v is 0 before row `from` and from row `to` on. Destroys v. */
    void (*update)(const struct triangle *l, int64_t from, int64_t to, double *v);

    /* An n x n matrix m by columns, which zeros pad to square_stride(n) rows, as they pad v to a
     * multiple of LINE. m += factor * v v'; and out = m x, with as much padding as a column. */
    void (*square_update)(int64_t n, int64_t stride, double factor, const double *v, double *m);
    void (*square_product)(int64_t n, int64_t stride, const double *m, const double *x,
                           double *out);

    /* out(r, c) is set to, or gains, the sum of taps(i, j) * in(r + i, c + j), wherever the taps
     * fit. It reads up to STENCIL_SLACK entries past each row of `in`, and is fastest on a multiple
     * of STENCIL_ROWS rows. */
    void (*correlate)(struct patch taps, struct patch in, bool add, double *out, int64_t stride);
    /* out[i] += factor * (x[i] + ... + x[i + size - 1]), at a cost that does not grow with the
     * size. It subtracts nothing, so no entry has an effect, even of rounding, on other windows. */
    void (*window_sums)(int64_t n, int64_t size, double factor, const double *x, double *scratch,
                        double *out);
    /* dot and axpy with a rectangle of the same sides */
    double (*patch_dot)(const struct patch *a, const double *x, int64_t stride);
    void (*patch_axpy)(const struct patch *a, double factor, double *y, int64_t stride);

    fourier_pass *fourier, *fourier_back; /* one after the other, they multiply by n */
    /* z *= factors, or their conjugates. Each has n real parts and then n imaginary ones. */
    void (*complex_scale)(int64_t n, const double *factors, bool conjugate, double *z);
    /* Transposes `count` squares of side FOURIER_BATCH, each contiguous. */
    void (*transpose)(int64_t count, const double *from, int64_t from_step, double *to,
                      int64_t to_step);

    struct loss_kernel loss[5]; /* by riata_loss */
};

/* The widest set that the processor runs. Set before main, and never changed. */
extern const struct kernels *kernels;

/* The sets that it runs, widest first, and then NULL. */
const struct kernels *kernels_runnable(int rank);

#endif
