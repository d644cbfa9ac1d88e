/* Vectors of 16-bit integers, and the kernels on columns rounded to them; kernels.h describes each.
 */
#ifndef SOLVER_KERNELS_SHORTS_H
#define SOLVER_KERNELS_SHORTS_H

#include "solver/kernels/columns.h"

#ifdef __SSE2__
#include <emmintrin.h>
#endif

enum { SHORTS = 4 * LANES };

typedef int16_t shorts __attribute__((vector_size(2 * SHORTS)));
typedef int32_t pair_sums __attribute__((vector_size(2 * SHORTS)));

INLINE shorts load_shorts(const int16_t *x)
{
    shorts v;
    memcpy(&v, x, sizeof v);
#ifdef __AVX2__
    __asm__("" : "+v"(v)); /* or GCC loads it again for each use, and the loads set the pace */
#endif
    return v;
}

INLINE shorts widen_bytes(const int8_t *x)
{
#if defined(__AVX512F__)
    return (shorts)_mm512_cvtepi8_epi16(_mm256_loadu_si256((const void *)x));
#elif defined(__AVX2__)
    return (shorts)_mm256_cvtepi8_epi16(_mm_loadu_si128((const void *)x));
#else
    return (shorts){x[0], x[1], x[2], x[3], x[4], x[5], x[6], x[7]};
#endif
}

/* Lane i is a[2i] b[2i] + a[2i + 1] b[2i + 1]. */
INLINE pair_sums pair_products(shorts a, shorts b)
{
#if defined(__AVX512F__)
    return (pair_sums)_mm512_madd_epi16((__m512i)a, (__m512i)b);
#elif defined(__AVX2__)
    return (pair_sums)_mm256_madd_epi16((__m256i)a, (__m256i)b);
#elif defined(__SSE2__)
    return (pair_sums)_mm_madd_epi16((__m128i)a, (__m128i)b);
#else
    pair_sums sums;
    for (int i = 0; i < SHORTS; i += 2)
        sums[i / 2] = a[i] * b[i] + a[i + 1] * b[i + 1];
    return sums;
#endif
}

/* out[j] = the sum of the lanes of sums[j], for each j < PANEL */
INLINE void store_totals(int32_t *out, const pair_sums *sums)
{
#if defined(__AVX512F__)
    for (int j = 0; j < PANEL; j++)
        out[j] = _mm512_reduce_add_epi32((__m512i)sums[j]);
#elif defined(__AVX2__)
    __m256i halves = _mm256_hadd_epi32(_mm256_hadd_epi32((__m256i)sums[0], (__m256i)sums[1]),
                                       _mm256_hadd_epi32((__m256i)sums[2], (__m256i)sums[3]));
    _mm_storeu_si128((void *)out, _mm_add_epi32(_mm256_castsi256_si128(halves),
                                                _mm256_extracti128_si256(halves, 1)));
#else
    for (int j = 0; j < PANEL; j++)
        out[j] = (sums[j][0] + sums[j][1]) + (sums[j][2] + sums[j][3]);
#endif
}

/* Adding 1.5 * 2^52 leaves the rounded integer in the low bits. */
INLINE bits rounded(vec v)
{
    return (bits)(v + 0x1.8p52);
}

/* Of 2 LANES entries. */
INLINE void store_rounded(int16_t *out, vec first, vec second)
{
#if defined(__AVX512F__)
    _mm_storeu_si128((void *)out, _mm512_cvtepi64_epi16((__m512i)rounded(first)));
    _mm_storeu_si128((void *)(out + LANES), _mm512_cvtepi64_epi16((__m512i)rounded(second)));
#elif defined(__AVX2__)
    _mm_storeu_si128((void *)out,
                     _mm_packs_epi32(_mm256_cvtpd_epi32(first), _mm256_cvtpd_epi32(second)));
#else
    for (int j = 0; j < LANES; j++) {
        out[j] = (int16_t)rounded(first)[j];
        out[LANES + j] = (int16_t)rounded(second)[j];
    }
#endif
}

static double shorten(int64_t n, double factor, const double *a, double shift, const double *h,
                      int16_t *out)
{
    const double norm = 32700; /* rounding adds at most sqrt(LONGEST_SHORTS) / 2 */
    double wide[LONGEST_SHORTS + SHORT_STEP];
    EACH_VECTOR(0, n, {
        fetch_ahead(a + i);
        store(wide + i, m, weighed(i, m, factor, a, shift, h));
    });
    memset(wide + n, 0, SHORT_STEP * sizeof *wide);
    int64_t padded = (n + SHORT_STEP - 1) / SHORT_STEP * SHORT_STEP;
    double squares = dot(padded, wide, wide);
    if (!(squares > 1e-290 && squares < INFINITY)) {
        memset(out, 0, (size_t)padded * sizeof *out);
        return squares;
    }
    double scale = norm / sqrt(squares);
    for (int64_t i = 0; i < padded; i += 2 * LANES)
        store_rounded(out + i, scale * load(wide + i, LANES),
                      scale * load(wide + i + LANES, LANES));
    return 1 / scale;
}

static void short_cross(int64_t n, const int16_t *a, const int16_t *b, int64_t stride, int32_t *out)
{
    enum { WIDTH = LANES == 8 ? PANEL : PANEL / 2 }; /* the sums must fit in the registers */
    for (int64_t left = 0; left < PANEL; left += WIDTH) {
        pair_sums sums[WIDTH][PANEL] = {{{0}}};
#pragma GCC unroll 2
        for (int64_t i = 0; i < n; i += SHORTS) {
            shorts right[WIDTH];
            for (int64_t j = 0; j < WIDTH; j++)
                right[j] = load_shorts(b + (left + j) * stride + i);
            for (int64_t k = 0; k < PANEL; k++) {
                shorts column = load_shorts(a + k * stride + i);
                for (int j = 0; j < WIDTH; j++)
                    sums[j][k] += pair_products(column, right[j]);
            }
        }
        for (int j = 0; j < WIDTH; j++)
            store_totals(out + PANEL * (left + j), sums[j]);
    }
}

#endif
