/* Fails allocation N of a piece of work, for every N. */
#ifndef TESTS_MEMORY_SWEEP_H
#define TESTS_MEMORY_SWEEP_H

#include "api/refusal.h"
#include "api/text.h"

/* Appends its answer, or fills `refusal` and returns false. It frees all else that it allocates,
 * and makes no assertion, since Check allocates for each. */
typedef bool work_function(const void *input, struct text *answer, struct refusal *refusal);

/* Does the work with enough memory, and asserts that its answer or refusal holds `expected`. Then,
 * for every N, does it with allocation N failing, and again with all from N on failing. Each time
 * it must leak nothing, and give either 503 or the same bytes as at first, but for `seconds`. */
void sweep(work_function *work, const void *input, const char *expected);

#endif
