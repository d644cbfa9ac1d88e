#include "solver/kernels/table.h"

const struct kernels kernels_avx2 = KERNEL_TABLE("avx2");
