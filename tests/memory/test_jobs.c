/* A small job of each kind, through job_parse and job_run. */
#include <stdio.h>

#include "tests/memory/bodies.h"
#include "tests/memory/sweep.h"
#include "tests/unit/api/jobs.h"
#include "tests/unit/suite.h"

#define CONVERGED "{\"status\":\"converged\""

#define SMALL "`X`:<dense 12 5>,`y`:<reals 12>"
#define INVERSE(fields) "{`problem`:{`type`:`inverse`," fields "}"
#define QUADRATIC(fields) "{`problem`:{`type`:`quadratic`," fields "}"
#define BLUR "`K`:{`operator`:`motion_blur`,`length`:0.15}"
#define KERNEL(kernel) "`K`:{`operator`:`convolution`,`kernel`:" kernel "}"
#define PENALTY ",`penalty`:{`w_ratio`:0.3}"

static void ignore_event(void *context, const char *json, size_t length)
{
    (void)context;
    (void)json;
    (void)length;
}

static bool solve(const void *input, struct text *answer, struct refusal *refusal)
{
    const struct text *body = input;
    const struct job_observer observer = {.on_event = ignore_event};
    riata_status status;
    struct job *job = job_parse(body->bytes, body->length, TEST_MEMORY, NULL, refusal);
    bool done = job && job_run(job, &observer, answer, &status, refusal);
    job_free(job);
    return done;
}

static void sweep_job(const char *start, const char *rest, const char *expected)
{
    char pattern[1000];
    snprintf(pattern, sizeof pattern, "%s%s}", start, rest);
    struct text body = body_from(pattern);
    sweep(solve, &body, expected);
    text_free(&body);
}

/* Each lacks its penalty. */
static const char *const problems[] = {
    REGRESSION(SMALL),
    REGRESSION("`X`:<sparse 12 5>,`y`:<labels 12>,`loss`:`logistic`"),
    INVERSE("`K`:<dense 8 5>,`f`:<reals 8>,`loss`:`l1_l2`"),
    INVERSE(BLUR ",`f`:<dense 2 8>"),
    INVERSE(KERNEL("<dense 3 3>") ",`f`:<dense 4 4>"),
    QUADRATIC("`Q`:<gram 5 5>,`c`:<reals 5>"),
};

static const char *const methods[] = {"auto", "modbssn", "bssn", "hybrid",
                                      "ssn",  "sparsa",  "fista"};

START_TEST(each_method_on_each_problem_fails_cleanly)
{
    char rest[100];
    snprintf(rest, sizeof rest, PENALTY ",`method`:`%s`,`limits`:{`iterations`:20}",
             methods[_i % COUNT_OF(methods)]);
    sweep_job(problems[_i / COUNT_OF(methods)], rest, "\"history\"");
}
END_TEST

static const char *const rules[] = {
    "`path`,`count`:3",
    "`path`,`w`:[0.1,0.01]",
    "`support`,`count`:3,`nonzeros`:0",
    "`discrepancy`,`noise_norm`:0.45,`q`:0.3",
};

START_TEST(each_rule_fails_cleanly)
{
    char rest[100];
    snprintf(rest, sizeof rest, ",`select`:{`rule`:%s}", rules[_i]);
    sweep_job(REGRESSION(SMALL), rest, CONVERGED);
}
END_TEST

/* With the jobs above, these reach every allocation of solver/ that a job can. */
static const char *const features[] = {
    REGRESSION(SMALL ",`loss`:`huber`,`delta`:0.1") PENALTY,
    REGRESSION("`X`:<dense 12 5>,`y`:<counts 12>,`loss`:`poisson`,`offset`:<reals 12>") PENALTY,
    REGRESSION(SMALL ",`standardize`:true,`sample_weights`:<counts 12>") PENALTY,
    REGRESSION(SMALL ",`intercept`:false") PENALTY ",`start`:<reals 5>",
    REGRESSION(SMALL) ",`penalty`:{`w`:0.01,`ridge`:1,`lower`:0,`upper`:[1,null,1,1,1]}",
    REGRESSION(SMALL) ",`penalty`:{`w_ratio`:0.3,`factors`:[0,1,1,0,2]}",
    REGRESSION("`X`:<dense 12 5>,`y`:<labels 12>,`loss`:`logistic`") ",`penalty`:{`w`:0.01,"
                                                                     "`factors`:[1,1,1,0,1]}",
    REGRESSION("`X`:<dense 10 60>,`y`:<reals 10>") ",`penalty`:{`w_ratio`:0.01}",
    REGRESSION(SMALL) PENALTY ",`method`:`gpsr_bb`",
    REGRESSION(SMALL) PENALTY ",`method`:`modbssn`,`options`:{`gamma`:10,`lcp`:`lemke`}",
    REGRESSION(SMALL) PENALTY ",`method`:`bssn`,`options`:{`gamma`:10,`lcp`:`newton`}",
    INVERSE("`K`:{`format`:`csr`,`shape`:[2,3],`indptr`:[0,1,3],`indices`:[1,2,0],"
            "`data`:[7,8,9]},`f`:[1,2]") PENALTY,
    INVERSE("`K`:{`format`:`csc`,`shape`:[3,2],`indptr`:[0,1,3],`indices`:[1,2,0],"
            "`data`:[7,8,9]},`f`:[1,2,3]") PENALTY,
    INVERSE(KERNEL("<peak 5 5>") ",`f`:<dense 8 8>") PENALTY,
    INVERSE(KERNEL("<dense 15 15>") ",`f`:<dense 16 16>") PENALTY,
    QUADRATIC("`Q`:<band 40 40>,`c`:<reals 40>") PENALTY,
    QUADRATIC("`Q`:[[1,2],[2,4]],`c`:[1,2]") PENALTY,
};

START_TEST(each_feature_fails_cleanly)
{
    sweep_job(features[_i], "", CONVERGED);
}
END_TEST

static const struct {
    const char *job, *expected;
} bad_jobs[] = {
    {"{`problem`:[", "\"status\":400"},
    {REGRESSION(SMALL) ",`penalti`:{}", "penalty"},
    {REGRESSION("`X`:[[1,2],[3]],`y`:[1,2]") PENALTY, "/problem/X/1"},
    {REGRESSION(SMALL ",`loss`:`logistic`") PENALTY, "/problem/y"},
    {QUADRATIC("`Q`:[[1,2],[2,1]],`c`:[1,2]") PENALTY, "/problem/Q"},
    {REGRESSION(SMALL) ",`select`:{`rule`:`path`,`count`:1000000}", "\"status\":413"},
    {REGRESSION("`X`:[[1],[2]],`y`:[0,1],`loss`:`logistic`") ",`penalty`:{`w`:0}", "unbounded"},
};

START_TEST(a_job_with_no_solution_fails_cleanly)
{
    sweep_job(bad_jobs[_i].job, "", bad_jobs[_i].expected);
}
END_TEST

SUITE(jobs_without_memory)
{
    tcase_add_loop_test(tests, each_method_on_each_problem_fails_cleanly, 0,
                        COUNT_OF(problems) * COUNT_OF(methods));
    tcase_add_loop_test(tests, each_rule_fails_cleanly, 0, COUNT_OF(rules));
    tcase_add_loop_test(tests, each_feature_fails_cleanly, 0, COUNT_OF(features));
    tcase_add_loop_test(tests, a_job_with_no_solution_fails_cleanly, 0, COUNT_OF(bad_jobs));
}
