#include "solver/kernels/table.h"

const struct kernels kernels_portable = KERNEL_TABLE("portable");
