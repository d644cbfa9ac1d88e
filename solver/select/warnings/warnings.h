/* What a statistician would point out about the data and the choice of w. None of it takes a pass
 * over the matrix. */
#ifndef SOLVER_SELECT_WARNINGS_WARNINGS_H
#define SOLVER_SELECT_WARNINGS_WARNINGS_H

#include "solver/select/answer.h"

/* Each column's correlation with the slopes of the loss, for a regression's task that has just been
 * opened. For any other task it leaves `correlations` as it is. */
riata_error warnings_correlate(const struct task *task, struct pool *pool,
                               const float **correlations);

/* Once the answer has its point, and the walk is at rest. */
riata_error warnings_add(struct answer *answer, const struct walk *walk, const float *correlations);

#endif
