/* What the tests of api/ share. Jobs are written with ` for ", to spare the backslashes. */
#ifndef TESTS_UNIT_API_JOBS_H
#define TESTS_UNIT_API_JOBS_H

#include <stdint.h>

#include "api/job.h"

#define COUNT_OF(array) ((int)(sizeof(array) / sizeof *(array)))

enum { TEST_MEMORY = 50000000 };

/* Orthonormal columns: the solution is (2, 0.5) shrunk by w, with intercept 10. */
#define X4 "`X`:[[1,1],[1,-1],[-1,1],[-1,-1]]"
#define Y4 "`y`:[12.5,11.5,8.5,7.5]"
#define REGRESSION(fields) "{`problem`:{`type`:`regression`," fields "}"
#define SMALL_WITH(fields) REGRESSION(X4 "," Y4) "," fields "}"

/* Parses a copy of exactly the job's size, so that the sanitizers see a read past its end. */
struct job *parse_job(const char *job, struct refusal *refusal);

struct job *good_job(const char *job);      /* fails the test if it is refused */
struct refusal refusal_of(const char *job); /* fails the test if it is not */

void assert_holds(const char *text, const char *part);

uint64_t next_random(uint64_t *state);

#endif
