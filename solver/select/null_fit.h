/* The coordinates without a penalty: their fit alone, and whether they have one. */
#ifndef SOLVER_SELECT_NULL_FIT_H
#define SOLVER_SELECT_NULL_FIT_H

#include "solver/task/run.h"

struct null_fit {
    double w_max;   /* NaN if there is no best fit, or if the watch stopped first */
    bool unbounded; /* there is none, and so no minimiser at any w */
    const char *message;
    bool rough; /* the fit did not converge, so w_max is an estimate */
    bool moved; /* the task no longer stands at u = 0 */
};

/* The task stands at u = 0, and is left at the fit. */
riata_error fit_unpenalised(struct task *task, struct watch *watch, struct null_fit *fit);

/* After a solve: if the columns that are unpenalised at its w let the loss fall for ever, as when
 * they separate the classes, the run's status becomes unbounded. */
riata_error check_separation(struct run *run);

#endif
