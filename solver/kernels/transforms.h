/* Kernels of the fast Fourier transform; kernels.h describes each.
 *
 * The transform reduces a polynomial modulo ever smaller factors. Node j of the tree stands for
 * z^n - root_j^2, and its children 2j and 2j + 1 for z^(n/2) - root_j and z^(n/2) + root_j. So one
 * root serves all of a node's butterflies, and they run over contiguous memory. */
#ifndef SOLVER_KERNELS_TRANSFORMS_H
#define SOLVER_KERNELS_TRANSFORMS_H

#include "solver/kernels/kernels.h"
#include "solver/kernels/lanes.h"

struct pair {
    vec re, im;
};

INLINE struct pair pair_at(const double *re, const double *im, int64_t i)
{
    return (struct pair){load(re + i, LANES), load(im + i, LANES)};
}

INLINE void put_pair(double *re, double *im, int64_t i, struct pair z)
{
    store(re + i, LANES, z.re);
    store(im + i, LANES, z.im);
}

INLINE struct pair times(struct pair a, struct pair b)
{
    return (struct pair){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

/* (a, b) becomes (a + root b, a - root b); going back, (a + b, (a - b) / root). */
INLINE void butterfly(struct pair *a, struct pair *b, struct pair root, bool back)
{
    struct pair turned = back ? *b : times(*b, root);
    struct pair difference = {a->re - turned.re, a->im - turned.im};
    *a = (struct pair){a->re + turned.re, a->im + turned.im};
    *b = back ? times(difference, (struct pair){root.re, -root.im}) : difference;
}

INLINE struct pair root_of(const double *roots, int64_t node)
{
    return (struct pair){splat(roots[2 * node]), splat(roots[2 * node + 1])};
}

/* One level of the tree, on a node of `size` doubles. */
INLINE void one_level(int64_t size, const double *roots, int64_t node, bool back, double *re,
                      double *im)
{
    struct pair root = root_of(roots, node);
    for (int64_t i = 0; i < size / 2; i += LANES) {
        struct pair a = pair_at(re, im, i);
        struct pair b = pair_at(re, im, i + size / 2);
        butterfly(&a, &b, root, back);
        put_pair(re, im, i, a);
        put_pair(re, im, i + size / 2, b);
    }
}

/* Two levels in one pass. */
INLINE void two_levels(int64_t size, const double *roots, int64_t node, bool back, double *re,
                       double *im)
{
    struct pair root = root_of(roots, node);
    struct pair low = root_of(roots, 2 * node);
    struct pair high = root_of(roots, 2 * node + 1);
    int64_t quarter = size / 4;
    for (int64_t i = 0; i < quarter; i += LANES) {
        struct pair z[4];
        for (int j = 0; j < 4; j++)
            z[j] = pair_at(re, im, i + j * quarter);
        for (int j = 0; j < 2 && !back; j++)
            butterfly(&z[j], &z[j + 2], root, back);
        butterfly(&z[0], &z[1], low, back);
        butterfly(&z[2], &z[3], high, back);
        for (int j = 0; j < 2 && back; j++)
            butterfly(&z[j], &z[j + 2], root, back);
        for (int j = 0; j < 4; j++)
            put_pair(re, im, i + j * quarter, z[j]);
    }
}

/* Splits, or joins, each of the nodes with `length` entries that descend from `node`. */
INLINE void tree_pass(int64_t n, int64_t length, const double *roots, int64_t node, bool back,
                      double *re, double *im)
{
    int64_t size = length * FOURIER_BATCH;
    int64_t count = n >> __builtin_ctzll((uint64_t)length);
    for (int64_t j = 0; j < count; j++)
        if (length == 2)
            one_level(size, roots, node * count + j, back, re + j * size, im + j * size);
        else
            two_levels(size, roots, node * count + j, back, re + j * size, im + j * size);
}

static void fourier(int64_t n, const double *roots, int64_t node, double *re, double *im)
{
    for (int64_t length = n; length > 1; length /= 4)
        tree_pass(n, length, roots, node, false, re, im);
}

static void fourier_back(int64_t n, const double *roots, int64_t node, double *re, double *im)
{
    for (int64_t length = __builtin_ctzll((uint64_t)n) % 2 ? 2 : 4; length <= n; length *= 4)
        tree_pass(n, length, roots, node, true, re, im);
}

static void complex_scale(int64_t n, const double *factors, bool conjugate, double *z)
{
    double sign = conjugate ? -1 : 1;
    for (int64_t i = 0; i < n; i += LANES) {
        struct pair factor = pair_at(factors, factors + n, i);
        factor.im *= sign;
        put_pair(z, z + n, i, times(pair_at(z, z + n, i), factor));
    }
}

/* The lanes of two vectors in turn, from their first halves and from their second. */
#if defined(__AVX512F__)
#define FIRST_HALVES 0, 8, 1, 9, 2, 10, 3, 11
#define SECOND_HALVES 4, 12, 5, 13, 6, 14, 7, 15
#elif defined(__AVX2__)
#define FIRST_HALVES 0, 4, 1, 5
#define SECOND_HALVES 2, 6, 3, 7
#else
#define FIRST_HALVES 0, 2
#define SECOND_HALVES 1, 3
#endif

/* log2(LANES) perfect shuffles transpose a square of that side. */
INLINE void transpose_lanes(const double *from, double *to)
{
    vec rows[LANES];
    for (int64_t r = 0; r < LANES; r++)
        rows[r] = load(from + r * FOURIER_BATCH, LANES);
#pragma GCC unroll 3
    for (int round = 1; round < LANES; round *= 2) {
        vec mixed[LANES];
        for (int64_t r = 0; r < LANES / 2; r++) {
            mixed[2 * r] = __builtin_shufflevector(rows[r], rows[r + LANES / 2], FIRST_HALVES);
            mixed[2 * r + 1] = __builtin_shufflevector(rows[r], rows[r + LANES / 2], SECOND_HALVES);
        }
        for (int64_t r = 0; r < LANES; r++)
            rows[r] = mixed[r];
    }
    for (int64_t r = 0; r < LANES; r++)
        store(to + r * FOURIER_BATCH, LANES, rows[r]);
}

static void transpose(int64_t count, const double *from, int64_t from_step, double *to,
                      int64_t to_step)
{
    for (int64_t k = 0; k < count; k++)
        for (int64_t r = 0; r < FOURIER_BATCH; r += LANES)
            for (int64_t c = 0; c < FOURIER_BATCH; c += LANES)
                transpose_lanes(from + k * from_step + r * FOURIER_BATCH + c,
                                to + k * to_step + c * FOURIER_BATCH + r);
}

#endif
