/* Columns that repeat others. Both functions fix the term's Hessian anew, so no solve on it may be
 * under way. Neither finds anything once the watch has stopped. */
#ifndef SOLVER_SELECT_DEPENDENCE_H
#define SOLVER_SELECT_DEPENDENCE_H

#include "solver/task/task.h"

/* Whether the Hessian's block on the set is singular, but for rounding. */
riata_error find_dependence(struct smooth *g, const int64_t *set, int64_t count,
                            struct watch *watch, bool *dependent);

/* Looks for a column of the point's support that another repeats but for its origin and unit, and
 * sets `pair` to the two, or to -1. Such columns have equal correlations with any vector, so only
 * those are compared, and only the first few. */
riata_error find_twins(const struct task *task, const riata_point *point, const float *correlations,
                       struct watch *watch, int64_t pair[2]);

#endif
