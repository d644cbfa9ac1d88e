/* The memory of a job. The estimate is what its shape alone demands, and is reserved before
 * anything is allocated. The growth is what the solution and the threads may add: Hessians of the
 * working set, the nonzeros of a path, and folds side by side. It is counted as it arises.
 * bench/job_memory.py sets the estimate beside measured peaks. */
#ifndef API_FOOTPRINT_H
#define API_FOOTPRINT_H

#include <stdbool.h>

#include "api/document.h"

/* What a point of a path takes in the solver, as an event and in the result. */
enum { BYTES_PER_POINT = 1000, BYTES_PER_NONZERO = 80 };

struct job;

/* One solve, as far as it is known yet. */
struct solve_shape {
    double rows, cols;
    double copies;  /* bytes of the matrix that the solver may hold in another form */
    double coupled; /* the most coefficients of one Hessian; 0 stands for all */
};

/* Raises the estimate as more of the problem becomes known, before that part is allocated. */
bool expect_solve(const struct node *node, struct job *job, struct solve_shape shape);

/* Completes the estimate, and shares out what the limit leaves. `select` is that field. */
bool share_memory(const struct node *select, struct job *job);

bool refuse_growth(const struct job *job, struct refusal *refusal); /* returns false */

#endif
