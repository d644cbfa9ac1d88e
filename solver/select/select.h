/* From a problem to its result: w_max, the path, the choice of w, the warnings and the refit. */
#ifndef SOLVER_SELECT_SELECT_H
#define SOLVER_SELECT_SELECT_H

#include "solver/select/answer.h"

/* Fills in the answer but for its time. */
riata_error select_w(const struct smooth_request *request, const riata_settings *settings,
                     method_function *method, struct answer *answer);

#endif
