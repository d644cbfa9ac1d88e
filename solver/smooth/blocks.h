/* The Hessian's block on a set, as a profile. Each returns false if memory runs out, and leaves
 * the values undefined if the watch stops. */
#ifndef SOLVER_SMOOTH_BLOCKS_H
#define SOLVER_SMOOTH_BLOCKS_H

#include "solver/linalg/profile.h"
#include "solver/smooth/smooth.h"

/* Within the Hessian's band. The set rises. */
bool smooth_fill_band(struct smooth *g, const int64_t *set, int64_t count,
                      const struct watch *watch, struct profile *block);

/* Dense. The block already holds the set's first `known` coordinates. */
bool smooth_fill_dense(struct smooth *g, const int64_t *set, int64_t count, int64_t known,
                       struct profile *block);

#endif
