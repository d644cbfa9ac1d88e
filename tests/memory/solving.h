/* Sweeps of whole jobs. A job may name these data sets, which are parsed anew each time:
 * `table` (CSV), `gaps` (CSV with missing cells), `libsvm`, `mtx`, `vector` (npy) and `image`. */
#ifndef TESTS_MEMORY_SOLVING_H
#define TESTS_MEMORY_SOLVING_H

#include "api/job.h"

#define CONVERGED "{\"status\":\"converged\""
#define SMALL "`X`:<dense 12 5>,`y`:<reals 12>"
#define INVERSE(fields) "{`problem`:{`type`:`inverse`," fields "}"
#define BLUR "`K`:{`operator`:`motion_blur`,`length`:0.15}"
#define PENALTY ",`penalty`:{`w_ratio`:0.3}"

extern const struct job_sources sample_sources;

/* The work of job_parse and job_run on a `struct text`. */
bool solve_body(const void *body, struct text *answer, struct refusal *refusal);

/* `start` and `rest` make a pattern for body_from, which lacks only its last brace. */
void sweep_job(const char *start, const char *rest, const char *expected);

#endif
