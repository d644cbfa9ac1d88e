#include "tests/unit/api/jobs.h"

#include <check.h>
#include <stdlib.h>
#include <string.h>

struct job *parse_job(const char *job, struct refusal *refusal)
{
    char *body = strdup(job);
    if (!body)
        abort();
    for (char *at = body; (at = strchr(at, '`'));)
        *at = '"';
    struct job *parsed = job_parse(body, strlen(body), TEST_MEMORY, NULL, refusal);
    free(body);
    return parsed;
}

struct job *good_job(const char *job)
{
    struct refusal refusal = {0};
    struct job *parsed = parse_job(job, &refusal);
    ck_assert_msg(parsed, "%.300s: %s", job, refusal.detail);
    return parsed;
}

struct refusal refusal_of(const char *job)
{
    struct refusal refusal = {0};
    ck_assert_msg(!parse_job(job, &refusal), "accepted: %.300s", job);
    return refusal;
}

void assert_holds(const char *text, const char *part)
{
    ck_assert_msg(strstr(text, part), "no \"%s\" in: %.1000s", part, text);
}

/* SplitMix64 */
uint64_t next_random(uint64_t *state)
{
    uint64_t z = *state += 0x9E3779B97F4A7C15;
    z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9;
    z = (z ^ z >> 27) * 0x94D049BB133111EB;
    return z ^ z >> 31;
}
