/* Kernels on vectors and dense columns; kernels.h describes each. */
#ifndef SOLVER_KERNELS_COLUMNS_H
#define SOLVER_KERNELS_COLUMNS_H

#include "solver/kernels/kernels.h"
#include "solver/kernels/lanes.h"

/* The processor's own prefetcher stops at each page; this many doubles ahead bridges that. */
enum { AHEAD = 256 };

INLINE void fetch_past(const double *x, int64_t distance)
{
    /* An integer, as the address may lie past the array, which a prefetch allows. */
    uintptr_t address = (uintptr_t)x + (size_t)distance * sizeof *x;
    __builtin_prefetch((const void *)address); // NOLINT(*-int-to-ptr)
}

INLINE void fetch_ahead(const double *x)
{
    fetch_past(x, AHEAD);
}

/* a - shift, and 0 past lane n */
INLINE vec centred(const double *a, int64_t n, double shift)
{
    return load_or(a, n, splat(shift)) - shift;
}

INLINE double column_dot(int64_t n, const double *a, double shift, const double *d)
{
    vec sums[4] = {{0}}; /* four chains hide the latency of an addition */
    int64_t done = 0;
    for (; done + 4 * LANES <= n; done += 4 * LANES)
        for (int j = 0; j < 4; j++) {
            fetch_ahead(a + done + j * LANES);
            sums[j] +=
                centred(a + done + j * LANES, LANES, shift) * load(d + done + j * LANES, LANES);
        }
    EACH_VECTOR(done, n, sums[0] += centred(a + i, m, shift) * load(d + i, m));
    return total((sums[0] + sums[1]) + (sums[2] + sums[3]));
}

INLINE double dot(int64_t n, const double *x, const double *y)
{
    return column_dot(n, x, 0, y);
}

static double sum(int64_t n, const double *x)
{
    vec sums = {0};
    EACH_VECTOR(0, n, sums += load(x + i, m));
    return total(sums);
}

INLINE void axpy(int64_t n, double factor, const double *x, double *y)
{
    EACH_VECTOR(0, n, store(y + i, m, load(y + i, m) + factor * load(x + i, m)));
}

static struct moments moments(int64_t n, const double *a, double pivot, const double *s,
                              const double *d)
{
    vec sums = {0};
    vec squares = {0};
    vec dots = {0};
    vec lowest = {0};
    vec highest = {0};
    EACH_VECTOR(0, n, {
        fetch_ahead(a + i);
        vec entry = centred(a + i, m, pivot);
        vec weighted = s ? entry * load(s + i, m) : entry;
        sums += weighted;
        squares += weighted * entry;
        dots += entry * load(d + i, m);
        lowest = minimum(lowest, entry);
        highest = maximum(highest, entry);
    });
    return (struct moments){total(sums), total(squares), total(dots), -greatest(-lowest),
                            greatest(highest)};
}

INLINE vec weighed(int64_t i, int64_t m, double factor, const double *a, double shift,
                   const double *h)
{
    vec entry = factor * centred(a + i, m, shift);
    return h ? entry * load(h + i, m) : entry;
}

static void column_axpy(int64_t n, double factor, const double *a, double shift, const double *h,
                        double *y)
{
    EACH_VECTOR(0, n, store(y + i, m, load(y + i, m) + weighed(i, m, factor, a, shift, h)));
}

static double column_axpy_dot(int64_t n, double factor, const double *a, double shift,
                              const double *h, double *y, const double *b, double b_shift)
{
    vec sums = {0};
    vec other = {0}; /* the two take turns, to hide the latency of an addition */
    EACH_VECTOR(0, n, {
        fetch_ahead(b + i);
        vec updated = load(y + i, m) + weighed(i, m, factor, a, shift, h);
        store(y + i, m, updated);
        vec next = other + centred(b + i, m, b_shift) * updated;
        other = sums;
        sums = next;
    });
    return total(sums + other);
}

static void column_copy(int64_t n, double factor, const double *a, double shift, const double *h,
                        double *out)
{
    EACH_VECTOR(0, n, store(out + i, m, weighed(i, m, factor, a, shift, h)));
}

static void column_copy_float(int64_t n, double factor, const double *a, double shift,
                              const double *h, float *out)
{
    EACH_VECTOR(0, n, {
        fetch_ahead(a + i);
        vec wide = weighed(i, m, factor, a, shift, h);
        wide = choose(magnitude(wide) < 1e-15, splat(0), wide); /* subnormal products are slow */
        floats narrow = __builtin_convertvector(wide, floats);
        memcpy(out + i, &narrow, (size_t)m * sizeof *out);
    });
}

static void panel_dot(int64_t n, const double *const *a, const double *shift, const double *d,
                      double *out)
{
    vec sums[PANEL] = {{0}};
    EACH_VECTOR(0, n, {
        vec row = load(d + i, m);
        for (int j = 0; j < PANEL; j++) {
            fetch_ahead(a[j] + i);
            sums[j] += centred(a[j] + i, m, shift[j]) * row;
        }
    });
    for (int j = 0; j < PANEL; j++)
        out[j] = total(sums[j]);
}

static void panel_axpy(int64_t n, const double *factor, const double *const *a, const double *shift,
                       double *restrict y)
{
    /* Local copies, which the stores to y cannot be taken to change. */
    const double *columns[PANEL];
    double factors[PANEL];
    double shifts[PANEL];
    for (int j = 0; j < PANEL; j++) {
        columns[j] = a[j];
        factors[j] = factor[j];
        shifts[j] = shift[j];
    }
    EACH_VECTOR(0, n, {
        vec sums = load(y + i, m);
        for (int j = 0; j < PANEL; j++) {
            fetch_ahead(columns[j] + i);
            sums += factors[j] * centred(columns[j] + i, m, shifts[j]);
        }
        store(y + i, m, sums);
    });
}

static void panel_cross(int64_t n, const double *const *a, const double *shift, const double *b,
                        int64_t stride, double *out)
{
    enum { HEIGHT = LANES == 8 ? PANEL : PANEL / 2 }; /* the sums must fit in the registers */
    for (int top = 0; top < PANEL; top += HEIGHT) {
        vec sums[PANEL][HEIGHT] = {{{0}}};
        EACH_VECTOR(0, n, {
            vec left[HEIGHT];
            for (int k = 0; k < HEIGHT; k++)
                left[k] = centred(a[top + k] + i, m, shift[top + k]);
            for (int j = 0; j < PANEL; j++) {
                vec right = load(b + j * stride + i, m);
                for (int k = 0; k < HEIGHT; k++)
                    sums[j][k] += left[k] * right;
            }
        });
        for (int j = 0; j < PANEL; j++)
            for (int k = 0; k < HEIGHT; k++)
                out[top + k + PANEL * j] = total(sums[j][k]);
    }
}

static void line_dot(int64_t n, const double *values, const int32_t *rows, const double *lines,
                     double *out)
{
    enum { PARTS = LINE / LANES, CHAINS = LANES / 2 };
    vec sums[CHAINS][PARTS] = {{{0}}};
    int64_t i = 0;
    for (; i + CHAINS <= n; i += CHAINS)
        for (int c = 0; c < CHAINS; c++)
            for (int p = 0; p < PARTS; p++)
                sums[c][p] +=
                    values[i + c] * load(lines + (int64_t)LINE * rows[i + c] + p * LANES, LANES);
    for (int p = 0; p < PARTS; p++) {
        for (int64_t last = i; last < n; last++)
            sums[0][p] +=
                values[last] * load(lines + (int64_t)LINE * rows[last] + p * LANES, LANES);
        for (int c = 1; c < CHAINS; c++)
            sums[0][p] += sums[c][p];
        store(out + p * LANES, LANES, sums[0][p]);
    }
}

#endif
