/* From a task to its result: w_max, the values of w to solve at, and the choice among them. */
#ifndef SOLVER_SELECT_SELECT_H
#define SOLVER_SELECT_SELECT_H

#include "solver/select/answer.h"

/* Solves at the problem's w, or along the rule's path, and fills in the answer's points. */
riata_error select_w(struct run *run, method_function *method, struct answer *answer);

/* How many values of w the discrepancy principle tries before it gives up. */
double discrepancy_points(double q);

/* The fit of the unpenalised coordinates alone. */
struct null_fit {
    double w_max;   /* NaN if there is no best fit, or if the watch stopped first */
    bool unbounded; /* there is none, and so no minimiser at any w */
    const char *message;
    bool moved; /* the task no longer stands at u = 0 */
};

/* The task stands at u = 0, and is left at the fit. */
riata_error fit_unpenalised(struct task *task, struct watch *watch, struct null_fit *fit);

/* After a solve: if the columns that are unpenalised at its w let the loss fall for ever, as when
 * they separate the classes, the run's status becomes unbounded. */
riata_error check_separation(struct run *run);

#endif
