/* Small arithmetic that compiles to single instructions, where fmin and fmax are calls. */
#ifndef SOLVER_BASE_SCALAR_H
#define SOLVER_BASE_SCALAR_H

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

static inline double larger(double a, double b)
{
    return a > b ? a : b;
}

static inline double smaller(double a, double b)
{
    return a < b ? a : b;
}

static inline double clip(double x, double low, double high)
{
    return smaller(larger(x, low), high);
}

/* Soft thresholding: the minimiser of (z - x)^2 / 2 + weight |z|. */
static inline double shrink(double x, double weight)
{
    return x - clip(x, -weight, weight);
}

/* The power of two that brings x >= 0 into [1, 2), as far as 2^+-1000 can; 1 for 0. */
static inline double inverse_power_of_two(double x)
{
    if (x == 0)
        return 1;
    x = clip(x, 0x1p-1000, 0x1p1000);
    uint64_t bits = 0;
    memcpy(&bits, &x, sizeof x);
    bits = (2046 - (bits >> 52)) << 52;
    memcpy(&x, &bits, sizeof x);
    return x;
}

static inline int64_t most(int64_t a, int64_t b)
{
    return a > b ? a : b;
}

static inline int64_t least(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

static inline int64_t round_up(int64_t count, int64_t multiple)
{
    return (count + multiple - 1) / multiple * multiple;
}

static inline void copy_doubles(double *to, const double *from, int64_t count)
{
    memcpy(to, from, (size_t)count * sizeof *to);
}

/* The first place from k on where x is not 0, or `count`. It passes over zeros eight at a time. */
static inline int64_t next_nonzero(const double *x, int64_t k, int64_t count)
{
    enum { RUN = 8 };
    for (; k + RUN <= count && x[k] == 0; k += RUN) {
        uint64_t bits[RUN];
        memcpy(bits, x + k, sizeof bits);
        if (((bits[0] | bits[1]) | (bits[2] | bits[3])) |
            ((bits[4] | bits[5]) | (bits[6] | bits[7])))
            break;
    }
    while (k < count && x[k] == 0)
        k++;
    return k;
}

static inline bool are_zeros(const double *x, int64_t count)
{
    return next_nonzero(x, 0, count) == count;
}

static inline void zero_doubles(double *x, int64_t count)
{
    memset(x, 0, (size_t)count * sizeof *x);
}

#endif
