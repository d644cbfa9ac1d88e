/* Safe screening: the gradient from a sketch of the data, and from the data itself only where the
 * sketch's error bound leaves doubt. The certificate comes out as it would from a full pass. */
#ifndef SOLVER_TASK_SCREEN_H
#define SOLVER_TASK_SCREEN_H

#include "solver/task/task.h"

/* Each array has one entry a coordinate. */
struct screen {
    double *error; /* of each score, while the gradient is screened; 0 where it is exact */
    double *scores, *slopes;
    int64_t *doubtful; /* these three are scratch */
};

/* Slopes that have been taken at the point already. */
struct known_slopes {
    int64_t count;
    const int64_t *set;
    const double *values;
};

/* Stands in for smooth_gradient. Entries are exact where x is not 0, and where the violation at
 * the task's w could be the worst. */
void screen_gradient(struct task *task, const struct screen *screen, struct known_slopes known);

/* Makes the rest of a screened gradient exact. */
void screen_complete(struct task *task, const struct screen *screen);

#endif
