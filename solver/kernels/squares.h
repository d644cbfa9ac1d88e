/* Kernels on small square matrices; kernels.h describes each. */
#ifndef SOLVER_KERNELS_SQUARES_H
#define SOLVER_KERNELS_SQUARES_H

#include "solver/kernels/kernels.h"
#include "solver/kernels/lanes.h"

/* A strip of rows stays in the registers while the columns go by. Each call has a constant
 * `vectors`. */
INLINE void update_strip(int vectors, int64_t n, int64_t stride, double factor, const double *v,
                         int64_t top, double *restrict m)
{
    vec strip[PANEL];
    for (int64_t k = 0; k < vectors; k++)
        strip[k] = factor * load(v + top + k * LANES, LANES);
    for (int64_t j = 0; j < n; j++)
        for (int64_t k = 0; k < vectors; k++) {
            double *entries = m + j * stride + top + k * LANES;
            store(entries, LANES, load(entries, LANES) + v[j] * strip[k]);
        }
}

static void square_update(int64_t n, int64_t stride, double factor, const double *v, double *m)
{
    int64_t top = 0;
    for (; top + (PANEL - 1) * LANES < n; top += PANEL * LANES)
        update_strip(PANEL, n, stride, factor, v, top, m);
    if (top + LANES < n) {
        update_strip(2, n, stride, factor, v, top, m);
        top += 2 * LANES;
    }
    if (top < n)
        update_strip(1, n, stride, factor, v, top, m);
}

INLINE void multiply_strip(int vectors, int64_t n, int64_t stride, const double *m, const double *x,
                           double *out)
{
    vec sums[PANEL] = {{0}};
    for (int64_t j = 0; j < n; j++)
        for (int64_t k = 0; k < vectors; k++)
            sums[k] += x[j] * load(m + j * stride + k * LANES, LANES);
    for (int64_t k = 0; k < vectors; k++)
        store(out + k * LANES, LANES, sums[k]);
}

static void square_product(int64_t n, int64_t stride, const double *m, const double *x, double *out)
{
    int64_t top = 0;
    for (; top + 2 * LANES < n; top += PANEL * LANES)
        multiply_strip(PANEL, n, stride, m + top, x, out + top);
    if (top < n)
        multiply_strip(2, n, stride, m + top, x, out + top);
}

#endif
