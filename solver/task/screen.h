/* Safe screening: the gradient from a sketch of the data, and from the data itself only where the
 * sketch's error bound leaves doubt. The certificate comes out as it would from a full pass. */
#ifndef SOLVER_TASK_SCREEN_H
#define SOLVER_TASK_SCREEN_H

#include "solver/task/task.h"

/* Stands in for smooth_gradient. Entries are exact where x is not 0, and where the violation could
 * be the worst. Each array has one entry a coordinate, and is scratch. */
void screen_gradient(const struct task *task, double *scores, double *error, int64_t *doubtful);

#endif
