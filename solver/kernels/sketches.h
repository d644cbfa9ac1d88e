/* Kernels on columns rounded to bytes; kernels.h describes each. */
#ifndef SOLVER_KERNELS_SKETCHES_H
#define SOLVER_KERNELS_SKETCHES_H

#include "solver/kernels/columns.h"

static void sketch(int64_t n, double factor, const double *a, double shift, int8_t *out)
{
    EACH_VECTOR(0, n, {
        /* Adding 1.5 * 2^52 leaves the rounded integer in the low bits. */
        bits rounded = (bits)(factor * centred(a + i, m, shift) + 0x1.8p52);
#ifdef __AVX512F__
        _mm_mask_storeu_epi8(out + i, (__mmask16)((1U << m) - 1),
                             _mm512_cvtepi64_epi8((__m512i)rounded));
#else
        for (int j = 0; j < m && j < LANES; j++)
            out[i + j] = (int8_t)rounded[j];
#endif
    });
}

static int64_t sketch_dot(int64_t n, const int8_t *a, const int16_t *d)
{
    enum { RUN = 512 }; /* 512 * 127 * 32767 < 2^31 */
    int64_t result = 0;
    for (int64_t start = 0; start < n; start += RUN) {
        int64_t stop = start + RUN < n ? start + RUN : n;
        int32_t part = 0;
#ifdef __AVX512F__
        __m512i sums = _mm512_setzero_si512();
        for (int64_t i = start; i < stop; i += SKETCH_STEP / 2) {
            fetch_ahead((const void *)(a + i));
            __m512i wide = _mm512_cvtepi8_epi16(_mm256_loadu_si256((const void *)(a + i)));
            sums = _mm512_add_epi32(sums, _mm512_madd_epi16(wide, _mm512_loadu_si512(d + i)));
        }
        part = _mm512_reduce_add_epi32(sums);
#else
        for (int64_t i = start; i < stop; i++)
            part += a[i] * d[i];
#endif
        result += part;
    }
    return result;
}

#endif
