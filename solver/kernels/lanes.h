/* The vector type of the instruction set that the including file is compiled for, and the few
 * operations on it that C has no operator for. */
#ifndef SOLVER_KERNELS_LANES_H
#define SOLVER_KERNELS_LANES_H

#include <math.h>
#include <stdint.h>
#include <string.h>

#if defined(__AVX512F__)
#include <immintrin.h>
#define LANES ((int64_t)8)
#elif defined(__AVX2__)
#include <immintrin.h>
#define LANES ((int64_t)4)
#else
#define LANES ((int64_t)2)
#endif

#define INLINE static inline __attribute__((always_inline))

typedef double vec __attribute__((vector_size(8 * LANES)));
typedef int64_t bits __attribute__((vector_size(8 * LANES)));
typedef float floats __attribute__((vector_size(4 * LANES)));

INLINE vec splat(double x)
{
    return x - (vec){0};
}

/* All ones in the first n lanes. */
INLINE bits first_lanes(int64_t n)
{
    bits lane;
    for (int i = 0; i < LANES; i++)
        lane[i] = i;
    return lane < n;
}

INLINE vec choose(bits condition, vec yes, vec no)
{
    return (vec)(((bits)yes & condition) | ((bits)no & ~condition));
}

/* Each loop takes n = LANES until its last step, so these fold to plain moves in its body. Lanes
 * past n load as `fill`, and their memory is not touched. */
INLINE vec load_or(const double *x, int64_t n, vec fill)
{
    vec v = fill;
    if (__builtin_constant_p(n) && n == LANES) {
        memcpy(&v, x, sizeof v);
        return v;
    }
#if defined(__AVX512F__)
    v = _mm512_mask_loadu_pd(fill, (__mmask8)((1U << n) - 1), x);
#elif defined(__AVX2__)
    v = choose(first_lanes(n), _mm256_maskload_pd(x, (__m256i)first_lanes(n)), fill);
#else
    for (int i = 0; i < n && i < LANES; i++)
        v[i] = x[i];
#endif
    return v;
}

INLINE vec load(const double *x, int64_t n)
{
    return load_or(x, n, splat(0));
}

INLINE void store(double *x, int64_t n, vec v)
{
    if (__builtin_constant_p(n) && n == LANES) {
        memcpy(x, &v, sizeof v);
        return;
    }
#if defined(__AVX512F__)
    _mm512_mask_storeu_pd(x, (__mmask8)((1U << n) - 1), v);
#elif defined(__AVX2__)
    _mm256_maskstore_pd(x, (__m256i)first_lanes(n), v);
#else
    for (int i = 0; i < n && i < LANES; i++)
        x[i] = v[i];
#endif
}

/* Runs the statements for each vector of [from, to): `i` is its start and `m` its length. */
#define EACH_VECTOR(from, to, ...)                                                                 \
    do {                                                                                           \
        int64_t i = (from);                                                                        \
        const int64_t stop = (to);                                                                 \
        for (; i + LANES <= stop; i += LANES) {                                                    \
            const int64_t m = LANES;                                                               \
            __VA_ARGS__;                                                                           \
        }                                                                                          \
        if (i < stop) {                                                                            \
            const int64_t m = stop - i;                                                            \
            __VA_ARGS__;                                                                           \
        }                                                                                          \
    } while (0)

INLINE vec magnitude(vec v)
{
    return (vec)((bits)v & INT64_MAX);
}

INLINE vec maximum(vec a, vec b)
{
#if defined(__AVX512F__)
    return _mm512_max_pd(a, b);
#elif defined(__AVX2__)
    return _mm256_max_pd(a, b);
#else
    return choose(a > b, a, b);
#endif
}

INLINE vec minimum(vec a, vec b)
{
#if defined(__AVX512F__)
    return _mm512_min_pd(a, b);
#elif defined(__AVX2__)
    return _mm256_min_pd(a, b);
#else
    return choose(a < b, a, b);
#endif
}

INLINE vec square_root(vec v)
{
#if defined(__AVX512F__)
    return _mm512_sqrt_pd(v);
#elif defined(__AVX2__)
    return _mm256_sqrt_pd(v);
#else
    return (vec){sqrt(v[0]), sqrt(v[1])};
#endif
}

INLINE double total(vec v)
{
#if defined(__AVX512F__)
    return _mm512_reduce_add_pd(v);
#elif defined(__AVX2__)
    return (v[0] + v[2]) + (v[1] + v[3]);
#else
    return v[0] + v[1];
#endif
}

INLINE double greatest(vec v)
{
    double best = v[0];
    for (int i = 1; i < LANES; i++)
        best = v[i] > best ? v[i] : best;
    return best;
}

#endif
