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

/* out += the products of entries `start` to `stop` - 1 of PANEL columns. */
INLINE void sketch_panel(int64_t n, int64_t start, int64_t stop, const int8_t *a, const int16_t *d,
                         double *out)
{
#ifdef __AVX512F__
    __m512i sums[PANEL] = {0};
    for (int64_t i = start; i < stop; i += SKETCH_STEP / 2)
        for (int j = 0; j < PANEL; j++) {
            fetch_ahead((const void *)(a + j * n + i));
            __m512i wide = _mm512_cvtepi8_epi16(_mm256_loadu_si256((const void *)(a + j * n + i)));
            sums[j] = _mm512_add_epi32(sums[j], _mm512_madd_epi16(wide, _mm512_loadu_si512(d + i)));
        }
    for (int j = 0; j < PANEL; j++)
        out[j] += _mm512_reduce_add_epi32(sums[j]);
#else
    for (int j = 0; j < PANEL; j++) {
        int32_t part = 0;
        for (int64_t i = start; i < stop; i++)
            part += a[j * n + i] * d[i];
        out[j] += part;
    }
#endif
}

static void sketch_dots(int64_t n, int64_t count, const int8_t *a, const int16_t *d, double *out)
{
    enum { RUN = 512 }; /* 512 * 127 * 32767 < 2^31, and all runs together stay below 2^53 */
    memset(out, 0, (size_t)count * sizeof *out);
    for (int64_t k = 0; k < count; k += PANEL)
        for (int64_t start = 0; start < n; start += RUN)
            sketch_panel(n, start, start + RUN < n ? start + RUN : n, a + k * n, d, out + k);
}

#endif
