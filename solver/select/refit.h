/* The fit on the chosen support without the l1 term and the ridge, but within the bounds. */
#ifndef SOLVER_SELECT_REFIT_H
#define SOLVER_SELECT_REFIT_H

#include "solver/select/answer.h"

/* Given the answer's point and u, adds the refit and any warning about it. */
riata_error refit(const struct smooth_request *request, const riata_settings *settings,
                  struct answer *answer);

#endif
