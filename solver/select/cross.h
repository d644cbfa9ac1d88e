/* Cross-validation: each fold's path, and its loss on the rows that it holds out. */
#ifndef SOLVER_SELECT_CROSS_H
#define SOLVER_SELECT_CROSS_H

#include "solver/select/answer.h"
#include "solver/select/shortcut.h"

/* Solves the pending folds at each w of the answer's path, which `whole` walked, and scores its
 * points. If the watch stops, some folds stay pending, and the scores are of the others. */
riata_error cross_validate(const struct walk *whole, const struct shortcut *shortcut,
                           struct answer *answer);

#endif
