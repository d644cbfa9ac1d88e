/* A saved model or a result, as riata predict and a job's `start` read one. */
#include <string.h>

#include "tests/fuzz/harness.h"
#include "tests/fuzz/sources.h"

static const char *const requests[] = {
    "{\"table\":\"table\",\"missing\":\"drop\"}",
    "{\"table\":\"rows\",\"refit\":true}",
    "{\"X\":[[1,2],[3,4]],\"offset\":[0,1]}",
    "{\"X\":{\"dataset\":\"sparse\"}}",
};

static const char *const jobs[] = {
    "{\"problem\":{\"type\":\"regression\",\"table\":\"rows\"},"
    "\"penalty\":{\"w\":1},\"start\":{\"job\":\"it\"}}",
    "{\"problem\":{\"type\":\"regression\",\"table\":\"table\",\"response\":\"n\","
    "\"features\":[\"x\",\"g\"]},\"penalty\":{\"w\":1},\"start\":{\"job\":\"it\"}}",
};

void fuzz_one(const char *bytes, size_t length)
{
    struct text model = {0};
    text_append(&model, bytes, length);
    for (size_t r = 0; r < sizeof requests / sizeof *requests; r++)
        fuzz_predict(&model, requests[r], strlen(requests[r]));
    for (size_t j = 0; j < sizeof jobs / sizeof *jobs; j++)
        job_free(fuzz_job(&model, jobs[j], strlen(jobs[j])));
    text_free(&model);
}
