/* Without gamma, Algorithm 1 runs in stages, each on g + (mu / 2) |u - centre|^2 with
 * gamma = 1 / mu. That Hessian is definite whatever the data, as the paper assumes. Once a stage is
 * solved, its solution becomes the centre and mu falls: this is the proximal point method, whose
 * centres converge to a minimiser of J. A stage that proves too hard is posed again with a larger
 * mu. Each function here may change the equation. */
#ifndef SOLVER_NEWTON_PROXIMAL_H
#define SOLVER_NEWTON_PROXIMAL_H

#include "solver/newton/equation.h"
#include "solver/task/run.h"

struct proximal {
    struct equation *f;
    double centre_objective;
    int64_t steps; /* of this stage */

    double least_objective, least_kkt;
    int64_t idle_stages; /* since either of those fell */
};

/* Whether J is higher at the point than at u = 0. The stages would spend most of their steps on
 * undoing such a start, and would keep its part in the Hessian's null space. */
bool proximal_start_is_poor(const struct task *task);

/* Poses the first stage at the point where the smooth term stands. Along a path, mu resumes
 * a little above where the last solve left it. */
void proximal_start(struct proximal *scheme, struct equation *f);

/* At each iterate, once the run has seen it. True if it begins a stage. */
bool proximal_review(struct proximal *scheme, const struct run *run, double merit);

/* After a step that failed: begins an easier stage, which may move the smooth term. */
void proximal_retreat(struct proximal *scheme);

/* Whether the stages have ceased to gain anything. */
bool proximal_exhausted(const struct proximal *scheme);

#endif
