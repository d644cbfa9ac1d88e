/* An active-set method for the blocks of a least-squares problem under a wide blur. The
 * blocks share their Hessian, so the inverse of its part on the face lasts from one to the next. */
#ifndef SOLVER_AUTO_PIVOTING_H
#define SOLVER_AUTO_PIVOTING_H

#include "solver/task/task.h"

struct pivoting;

/* For the blocks of this task, one after another on one thread. */
riata_error pivoting_open(const struct task *whole, struct watch *watch, struct pool *pool,
                          struct pivoting **solver);

/* Improves x, which belongs to the block that begins at coordinate `first`, in the task's units.
 * Returns whether the block's certificate is then within `kkt`. It soon gives up on a support that
 * is large or ill-conditioned, and leaves x as a start for another method. */
bool pivoting_solve(struct pivoting *solver, int64_t first, double kkt, double *x);

#endif
