/* Kernels on rectangles of an image; kernels.h describes each. */
#ifndef SOLVER_KERNELS_STENCILS_H
#define SOLVER_KERNELS_STENCILS_H

#include "solver/kernels/columns.h"

/* STENCIL_ROWS times this many sums, and one row of inputs, fill the registers. */
enum { STENCIL_VECTORS = LANES == 8 ? 4 : 2 };

/* sums[r] += the taps on `line` of the input that reach row r of the block. Each load, which is
 * seldom aligned, serves all `count` rows. */
INLINE void correlate_line(const struct patch *taps, int64_t line, const double *in, int count,
                           vec sums[][STENCIL_VECTORS])
{
    for (int64_t c = 0; c < taps->cols; c++) {
        vec pixels[STENCIL_VECTORS];
        for (int v = 0; v < STENCIL_VECTORS; v++)
            pixels[v] = load(in + c + v * LANES, LANES);
#pragma GCC unroll 4
        for (int r = 0; r < count; r++)
            if ((uint64_t)(line - r) < (uint64_t)taps->rows) {
                double tap = taps->values[(line - r) * taps->stride + c];
                for (int v = 0; v < STENCIL_VECTORS; v++)
                    sums[r][v] += tap * pixels[v];
            }
    }
}

INLINE void put_sums(const vec *sums, int64_t n, bool add, double *out)
{
#pragma GCC unroll 4
    for (int v = 0; v < STENCIL_VECTORS; v++, n -= LANES)
        if (n >= LANES)
            store(out + v * LANES, LANES, add ? load(out + v * LANES, LANES) + sums[v] : sums[v]);
        else if (n > 0)
            store(out + v * LANES, n, add ? load(out + v * LANES, n) + sums[v] : sums[v]);
}

/* `count` rows of the result, from the first rows of `in`. */
INLINE void correlate_rows(const struct patch *taps, const struct patch *in, int count, bool add,
                           double *out, int64_t stride)
{
    int64_t n = in->cols - taps->cols + 1;
    for (int64_t i = 0; i < n; i += STENCIL_VECTORS * LANES) {
        vec sums[STENCIL_ROWS][STENCIL_VECTORS] = {{{0}}};
        for (int64_t line = 0; line < taps->rows + count - 1; line++)
            correlate_line(taps, line, in->values + line * in->stride + i, count, sums);
#pragma GCC unroll 4
        for (int r = 0; r < count; r++)
            put_sums(sums[r], n - i, add, out + r * stride + i);
    }
}

static void correlate(struct patch taps, struct patch in, bool add, double *out, int64_t stride)
{
    for (int64_t r = 0, rows = in.rows - taps.rows + 1; r < rows;) {
        struct patch rest = {in.values + r * in.stride, in.rows - r, in.cols, in.stride};
        if (taps.rows > 1 && r + STENCIL_ROWS <= rows) {
            correlate_rows(&taps, &rest, STENCIL_ROWS, add, out + r * stride, stride);
            r += STENCIL_ROWS;
        } else {
            correlate_rows(&taps, &rest, 1, add, out + r * stride, stride);
            r++;
        }
    }
}

/* out[i] += factor * (the sum of terms[l][i] over l < count) */
INLINE void add_terms(int64_t n, int64_t count, const double *const *terms, double factor,
                      double *out)
{
    EACH_VECTOR(0, n, {
        vec sums = load(terms[0] + i, LANES);
        for (int64_t l = 1; l < count; l++)
            sums += load(terms[l] + i, LANES);
        store(out + i, m, load(out + i, m) + factor * sums);
    });
}

/* A window is LANES combs, each of which takes every LANES-th entry: the first few have one tooth
 * more than the rest. With x cut into pieces as long as a short comb, each comb is the tail of one
 * piece and the head of the next (van Herk; Gil and Werman). */
static void window_sums(int64_t n, int64_t size, double factor, const double *x, double *scratch,
                        double *out)
{
    int64_t span = size / LANES * LANES;
    const double *terms[LANES];
    if (span == 0) {
        for (int64_t l = 0; l < LANES; l++)
            terms[l] = x + l;
        add_terms(n, size, terms, factor, out);
        return;
    }
    double *shorter = scratch;
    double *longer = scratch + window_room(n, size);
    for (int64_t start = 0; start < n + 2 * LANES; start += span) {
        vec tail = {0};
        for (int64_t i = start + span - LANES; i >= start; i -= LANES)
            store(shorter + i, LANES, tail += load(x + i, LANES));
        vec head = {0};
        for (int64_t i = start; i < start + span; i += LANES) {
            tail = load(shorter + i, LANES);
            store(shorter + i, LANES, tail + head);
            head += load(x + i + span, LANES);
            store(longer + i, LANES, tail + head);
        }
    }
    for (int64_t l = 0; l < LANES; l++)
        terms[l] = (l < size - span ? longer : shorter) + l;
    add_terms(n, LANES, terms, factor, out);
}

static double patch_dot(const struct patch *a, const double *x, int64_t stride)
{
    vec sums = {0};
    for (int64_t r = 0; r < a->rows; r++) {
        vec row = {0};
        EACH_VECTOR(0, a->cols,
                    row += load(a->values + r * a->stride + i, m) * load(x + r * stride + i, m));
        sums += row;
    }
    return total(sums);
}

static void patch_axpy(const struct patch *a, double factor, double *y, int64_t stride)
{
    struct patch copy = *a; /* which the stores to y cannot be taken to change */
    for (int64_t r = 0; r < copy.rows; r++)
        axpy(copy.cols, factor, copy.values + r * copy.stride, y + r * stride);
}

#endif
