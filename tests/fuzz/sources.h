/* Reads bodies that may name the small data sets "table", "rows" (LIBSVM), "dense", "sparse" and
 * "vector", of 4 rows each. Every job's id gives `result`. */
#ifndef TESTS_FUZZ_SOURCES_H
#define TESTS_FUZZ_SOURCES_H

#include "api/job.h"

/* Predicts, and requires either JSON or a refusal that blames the input. */
void fuzz_predict(struct text *result, const char *body, size_t length);

/* Parses a job, and requires either a job or such a refusal. The caller frees the job. */
struct job *fuzz_job(struct text *result, const char *body, size_t length);

#endif
