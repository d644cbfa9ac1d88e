/* exp and log on vectors, to about one unit in the last place. */
#ifndef SOLVER_KERNELS_ELEMENTARY_H
#define SOLVER_KERNELS_ELEMENTARY_H

#include "solver/kernels/lanes.h"

/* Of an even number of coefficients, the highest first. Its two halves are independent, which
 * halves the wait for each multiplication. */
INLINE vec polynomial(const double *coefficients, int count, vec x)
{
    vec square = x * x;
    vec odd = splat(coefficients[0]);
    vec even = splat(coefficients[1]);
    for (int j = 2; j < count; j += 2) {
        odd = odd * square + coefficients[j];
        even = even * square + coefficients[j + 1];
    }
    return odd * x + even;
}

/* e^x = 2^k e^r with |r| <= ln(2) / 2, where the Taylor series needs 14 terms. It is 0 below
 * e^-708, which keeps slow subnormal numbers out of the sums. */
INLINE vec exponential(vec x)
{
    static const double series[] = {1. / 6227020800, 1. / 479001600, 1. / 39916800, 1. / 3628800,
                                    1. / 362880,     1. / 40320,     1. / 5040,     1. / 720,
                                    1. / 120,        1. / 24,        1. / 6,        1. / 2};
    const double ln2_high = 0x1.62e42feep-1; /* short enough that k times it is exact */
    const double ln2_low = 0x1.a39ef35793c76p-33;
    vec within = minimum(splat(709), maximum(splat(-708), x));
    vec shifted = within * M_LOG2E + 0x1.8p52; /* the low bits hold k */
    vec k = shifted - 0x1.8p52;
    vec r = (within - k * ln2_high) - k * ln2_low;
    vec result = (polynomial(series, sizeof series / sizeof *series, r) * r + 1) * r + 1;
    result *= (vec)((((bits)shifted + 1023) & 0x7ff) << 52);
    return choose(x < -708, splat(0), choose(x > 709, splat(INFINITY), result));
}

/* log(1 + t) for t in [0, 1], as 2 atanh(s), where s = t / (2 + t), or as ln 2 + 2 atanh(s),
 * where s = (t - 1) / (t + 3): whichever has |s| <= 3 - 2 sqrt 2. */
INLINE vec log_one_plus(vec t)
{
    static const double series[] = {2. / 21, 2. / 19, 2. / 17, 2. / 15, 2. / 13,
                                    2. / 11, 2. / 9,  2. / 7,  2. / 5,  2. / 3};
    bits high = t > M_SQRT2 - 1;
    vec s = choose(high, t - 1, t) / (t + choose(high, splat(3), splat(2)));
    vec square = choose(magnitude(s) < 1e-100, splat(0), s);
    square *= square;
    vec ratio = polynomial(series, sizeof series / sizeof *series, square) * square + 2;
    return s * ratio + choose(high, splat(M_LN2), splat(0));
}

#endif
