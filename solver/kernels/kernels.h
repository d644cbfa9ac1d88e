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
    double largest; /* max |a - pivot| */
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

enum { PANEL = 4, SKETCH_STEP = 64 };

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
    /* out = factor * h * (a - shift); h NULL: ones */
    void (*column_copy)(int64_t n, double factor, const double *a, double shift, const double *h,
                        double *out);
    void (*column_copy_float)(int64_t n, double factor, const double *a, double shift,
                              const double *h, float *out);

    /* The same on PANEL columns at once. */
    void (*panel_dot)(int64_t n, const double *const *a, const double *shift, const double *d,
                      double *out);
    void (*panel_axpy)(int64_t n, const double *factor, const double *const *a,
                       const double *shift, double *y);
    /* out[i + PANEL * j] = (a[i] - shift[i])'b[j], where b[j] = b + j * stride */
    void (*panel_cross)(int64_t n, const double *const *a, const double *shift, const double *b,
                        int64_t stride, double *out);

    /* Columns rounded to bytes; n is a multiple of SKETCH_STEP for the product, which is exact.
     * out = round(factor * (a - shift)), which must lie within +-127. */
    void (*sketch)(int64_t n, double factor, const double *a, double shift, int8_t *out);
    int64_t (*sketch_dot)(int64_t n, const int8_t *a, const int16_t *d);

    /* Cholesky factors. Columns `from` to `to` - 1, given the ones before them; false at a pivot
     * that is not positive. */
    bool (*factor)(const struct triangle *l, int64_t from, int64_t to);
    void (*solve)(const struct triangle *l, double *b); /* b = (L L')^-1 b */
    /* L L' += v v', where v is 0 before row `from` and from row `to` on. Destroys v. */
    void (*update)(const struct triangle *l, int64_t from, int64_t to, double *v);

    struct loss_kernel loss[5]; /* by riata_loss */
};

/* The widest set that the processor runs. Set before main, and never changed. */
extern const struct kernels *kernels;

/* The sets that it runs, widest first, and then NULL. */
const struct kernels *kernels_runnable(int rank);

#endif
