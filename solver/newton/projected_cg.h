/* Solves a system with products by M alone, for one that is too large to factor. */
#ifndef SOLVER_NEWTON_PROJECTED_CG_H
#define SOLVER_NEWTON_PROJECTED_CG_H

#include "solver/newton/outcome.h"
#include "solver/newton/system.h"

/* Aims for an e that meets the equations, and the conditions on y, to within `goal` in norm. It
 * settles for `enough` if the products run out, and failing that calls the system singular.
 * Adds the number of linear systems that it posed to *solves. */
enum outcome projected_cg(const struct system *system, double goal, double enough, int64_t *solves);

#endif
