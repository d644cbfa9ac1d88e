/* Chooses the kernels for this processor. */
#include "solver/kernels/kernels.h"

#include <stddef.h>

extern const struct kernels kernels_portable, kernels_avx2, kernels_avx512;

const struct kernels *kernels = &kernels_portable;

const struct kernels *kernels_runnable(int rank)
{
    const struct kernels *sets[3];
    int count = 0;
#ifdef __x86_64__
    __builtin_cpu_init();
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
        __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl"))
        sets[count++] = &kernels_avx512;
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        sets[count++] = &kernels_avx2;
#endif
    sets[count++] = &kernels_portable;
    return rank < count ? sets[rank] : NULL;
}

__attribute__((constructor)) static void choose_kernels(void)
{
    kernels = kernels_runnable(0);
}
