/* exp and log on vectors, to about one unit in the last place. */
#ifndef SOLVER_KERNELS_ELEMENTARY_H
#define SOLVER_KERNELS_ELEMENTARY_H

#include "solver/kernels/lanes.h"

/* e^x = 2^k e^r with |r| <= ln(2) / 2, where the Taylor series needs 14 terms. It is 0 below
 * e^-708, which keeps slow subnormal numbers out of the sums. */
INLINE vec exponential(vec x)
{
    static const double series[] = {1. / 6227020800,
                                    1. / 479001600,
                                    1. / 39916800,
                                    1. / 3628800,
                                    1. / 362880,
                                    1. / 40320,
                                    1. / 5040,
                                    1. / 720,
                                    1. / 120,
                                    1. / 24,
                                    1. / 6,
                                    1. / 2,
                                    1,
                                    1};
    const double ln2_high = 0x1.62e42feep-1; /* short enough that k times it is exact */
    const double ln2_low = 0x1.a39ef35793c76p-33;
    vec within = minimum(splat(709), maximum(splat(-708), x));
    vec shifted = within * M_LOG2E + 0x1.8p52; /* the low bits hold k */
    vec k = shifted - 0x1.8p52;
    vec r = (within - k * ln2_high) - k * ln2_low;
    vec result = splat(series[0]);
    for (size_t j = 1; j < sizeof series / sizeof *series; j++)
        result = result * r + series[j];
    result *= (vec)((((bits)shifted + 1023) & 0x7ff) << 52);
    return choose(x < -708, splat(0), choose(x > 709, splat(INFINITY), result));
}

/* log(1 + t) for t in [0, 1], as 2 atanh(s), where s = t / (2 + t), or as ln 2 + 2 atanh(s),
 * where s = (t - 1) / (t + 3): whichever has |s| <= 3 - 2 sqrt 2. */
INLINE vec log_one_plus(vec t)
{
    bits high = t > M_SQRT2 - 1;
    vec s = choose(high, t - 1, t) / (t + choose(high, splat(3), splat(2)));
    vec square = choose(magnitude(s) < 1e-100, splat(0), s);
    square *= square;
    vec series = splat(2. / 21);
    for (int j = 19; j > 0; j -= 2)
        series = series * square + 2. / j;
    return s * series + choose(high, splat(M_LN2), splat(0));
}

#endif
