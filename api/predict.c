#include "api/job.h"

bool job_predict(const struct text *result, const char *body, size_t length, size_t max_memory,
                 const struct job_sources *sources, struct text *predictions,
                 struct refusal *refusal)
{
    (void)result, (void)body, (void)length, (void)max_memory, (void)sources, (void)predictions;
    return refuse(refusal, 501, "", "this version of riata lacks prediction");
}
