#include "solver/kernels/table.h"

const struct kernels kernels_avx512 = KERNEL_TABLE("avx512");
