/* Work on several threads. The caller cuts it into pieces without regard to the number of threads,
 * and no piece reads what another writes, so the bits do not depend on that number. */
#ifndef SOLVER_BASE_PARALLEL_H
#define SOLVER_BASE_PARALLEL_H

#include "solver/base/watch.h"

/* Does items `from` to `end` - 1. The watch is its thread's own, and starts no further threads. */
typedef riata_error piece_function(void *context, int64_t from, int64_t end, struct watch *watch);

/* Does `count` items in pieces of `piece`, each of which should take half a millisecond or more,
 * on as many threads as the watch allows now. Returns an error if any piece does. */
riata_error parallel_for(struct watch *watch, int64_t count, int64_t piece,
                         piece_function *function, void *context);

#endif
