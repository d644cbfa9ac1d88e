/* Kernels on columns rounded to bytes; kernels.h describes each. */
#ifndef SOLVER_KERNELS_SKETCHES_H
#define SOLVER_KERNELS_SKETCHES_H

#include "solver/kernels/columns.h"
#include "solver/kernels/shorts.h"

/* The next column lies behind this one, and arrives from memory while this one is rounded. */
static void sketch(int64_t n, double factor, const double *a, double shift, int8_t *out)
{
    int64_t done = 0;
#if defined(__AVX2__) && !defined(__AVX512F__)
    for (; done + 4 * LANES <= n; done += 4 * LANES) {
        __m128i parts[4];
        fetch_past(a + done, n);
        fetch_past(a + done, n + 2 * LANES);
        for (int j = 0; j < 4; j++)
            parts[j] = _mm256_cvtpd_epi32(factor * centred(a + done + j * LANES, LANES, shift));
        _mm_storeu_si128((void *)(out + done),
                         _mm_packs_epi16(_mm_packs_epi32(parts[0], parts[1]),
                                         _mm_packs_epi32(parts[2], parts[3])));
    }
#endif
    EACH_VECTOR(done, n, {
        fetch_past(a + i, n);
        bits whole = rounded(factor * centred(a + i, m, shift));
#ifdef __AVX512F__
        _mm_mask_storeu_epi8(out + i, (__mmask16)((1U << m) - 1),
                             _mm512_cvtepi64_epi8((__m512i)whole));
#else
        for (int j = 0; j < m && j < LANES; j++)
            out[i + j] = (int8_t)whole[j];
#endif
    });
}

/* out += the products of entries `start` to `stop` - 1 of PANEL columns. */
INLINE void sketch_panel(int64_t n, int64_t start, int64_t stop, const int8_t *a, const int16_t *d,
                         double *out)
{
    pair_sums sums[PANEL] = {{0}};
    for (int64_t i = start; i < stop; i += SKETCH_STEP)
        for (int j = 0; j < PANEL; j++) {
            fetch_ahead((const void *)(a + j * n + i));
            for (int64_t at = i; at < i + SKETCH_STEP; at += SHORTS)
                sums[j] += pair_products(widen_bytes(a + j * n + at), load_shorts(d + at));
        }
    int32_t totals[PANEL];
    store_totals(totals, sums);
    for (int j = 0; j < PANEL; j++)
        out[j] += totals[j];
}

static void sketch_dots(int64_t n, int64_t count, const int8_t *a, const int16_t *d, double *out)
{
    enum { RUN = 512 }; /* 512 * 127 * 32767 < 2^31, and all runs together stay below 2^53 */
    memset(out, 0, (size_t)count * sizeof *out);
    for (int64_t k = 0; k < count; k += PANEL)
        for (int64_t start = 0; start < n; start += RUN)
            sketch_panel(n, start, start + RUN < n ? start + RUN : n, a + k * n, d, out + k);
}

/* ---- In single precision ---- */

enum { SINGLES = 2 * LANES, CHAINS = 4 };

typedef float singles __attribute__((vector_size(4 * SINGLES)));

INLINE singles load_bytes(const int8_t *a)
{
#if defined(__AVX512F__)
    return _mm512_cvtepi32_ps(_mm512_cvtepi8_epi32(_mm_loadu_si128((const void *)a)));
#elif defined(__AVX2__)
    return _mm256_cvtepi32_ps(_mm256_cvtepi8_epi32(_mm_loadl_epi64((const void *)a)));
#else
    return (singles){a[0], a[1], a[2], a[3]};
#endif
}

INLINE singles load_singles(const float *x)
{
    singles v;
    memcpy(&v, x, sizeof v);
    return v;
}

INLINE double total_of_chains(const singles *chains)
{
    singles all = (chains[0] + chains[1]) + (chains[2] + chains[3]);
    floats halves[2];
    memcpy(halves, &all, sizeof all);
    return total(__builtin_convertvector(halves[0] + halves[1], vec));
}

static struct byte_sums byte_sums(int64_t n, const int8_t *b, const float *h)
{
    singles sums[CHAINS] = {{0}};
    singles squares[CHAINS] = {{0}};
    for (int64_t i = 0; i < n; i += (int64_t)CHAINS * SINGLES) {
        fetch_ahead((const void *)(b + i));
        for (int64_t c = 0; c < CHAINS; c++) {
            singles entry = load_bytes(b + i + c * SINGLES);
            singles weighted = h ? entry * load_singles(h + i + c * SINGLES) : entry;
            sums[c] += weighted;
            squares[c] += weighted * entry;
        }
    }
    return (struct byte_sums){total_of_chains(sums), total_of_chains(squares)};
}

INLINE double byte_pass(int64_t n, float factor, const int8_t *a, const float *h, float *y,
                        const int8_t *b)
{
    singles sums[CHAINS] = {{0}};
    for (int64_t i = 0; i < n; i += (int64_t)CHAINS * SINGLES) {
        fetch_ahead((const void *)((b ? b : a) + i));
        for (int64_t c = 0; c < CHAINS; c++) {
            int64_t at = i + c * SINGLES;
            singles updated = load_singles(y + at);
            if (a) {
                singles entry = load_bytes(a + at);
                updated += factor * (h ? entry * load_singles(h + at) : entry);
                memcpy(y + at, &updated, sizeof updated);
            }
            if (b)
                sums[c] += load_bytes(b + at) * updated;
        }
    }
    return total_of_chains(sums);
}

/* Each call is compiled for the arguments that it lacks. */
static double byte_axpy_dot(int64_t n, float factor, const int8_t *a, const float *h, float *y,
                            const int8_t *b)
{
    if (!a)
        return b ? byte_pass(n, 0, NULL, NULL, y, b) : 0;
    if (!b)
        return h ? byte_pass(n, factor, a, h, y, NULL) : byte_pass(n, factor, a, NULL, y, NULL);
    return h ? byte_pass(n, factor, a, h, y, b) : byte_pass(n, factor, a, NULL, y, b);
}

#endif
