/* A small job of each kind, through job_parse and job_run. */
#include <stdio.h>

#include "tests/memory/bodies.h"
#include "tests/memory/solving.h"
#include "tests/memory/sweep.h"
#include "tests/unit/api/jobs.h"
#include "tests/unit/suite.h"

#define QUADRATIC(fields) "{`problem`:{`type`:`quadratic`," fields "}"
#define KERNEL(kernel) "`K`:{`operator`:`convolution`,`kernel`:" kernel "}"
#define FROM_AFAR ",`start`:[1,-1,1,-1,1]"
#define ROUGHLY ",`tolerances`:{`kkt`:0.01}"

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
    "`cv`,`count`:3,`folds`:2,`choose`:`1se`",
    "`cv`,`count`:2,`folds`:[1,2,1,2,1,2,1,2,1,2,1,2]",
    "`bic`,`count`:3",
    "`aic`,`count`:3",
};

START_TEST(each_rule_fails_cleanly)
{
    char rest[100];
    snprintf(rest, sizeof rest, ",`select`:{`rule`:%s}", rules[_i]);
    sweep_job(REGRESSION(SMALL), rest, CONVERGED);
}
END_TEST

/* Each takes a way through solver/ that the jobs above do not. */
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
    REGRESSION(SMALL) PENALTY ",`refit`:true",
    REGRESSION(
        "`X`:<sparse 12 5>,`y`:<labels 12>,`loss`:`logistic`") ",`refit`:true,"
                                                               "`select`:{`rule`:`cv`,`count`:2,`"
                                                               "min_ratio`:0.5,`folds`:2}",
    REGRESSION("`X`:[[1000,1,1,7],[-900,2,2,7],[10,4,4,7]],`y`:[1,2,3]") PENALTY,
    REGRESSION(SMALL) PENALTY FROM_AFAR ",`method`:`modbssn`,`options`:{`gamma`:99,`lcp`:`lemke`}",
    REGRESSION(SMALL) PENALTY FROM_AFAR ",`method`:`bssn`,`options`:{`gamma`:99,`lcp`:`newton`}",
    REGRESSION("`X`:[[1e300,1],[-1e300,2],[1e299,4]],`y`:[1,2,3]") PENALTY,
    REGRESSION("`X`:<dense 256 1024>,`y`:<reals 256>") ",`penalty`:{`w_ratio`:0.9}",
    INVERSE(BLUR ",`f`:<sparse 4 8>") PENALTY,
    INVERSE(KERNEL("<peak 5 5>") ",`f`:<dense 24 24>") PENALTY ",`method`:`modbssn`" ROUGHLY,
    INVERSE("`K`:{`format`:`csr`,`shape`:[2,3],`indptr`:[0,1,3],`indices`:[1,2,0],"
            "`data`:[7,8,9]},`f`:[1,2]") PENALTY,
    INVERSE("`K`:{`format`:`csc`,`shape`:[3,2],`indptr`:[0,1,3],`indices`:[1,2,0],"
            "`data`:[7,8,9]},`f`:[1,2,3]") PENALTY,
    INVERSE(KERNEL("<peak 5 5>") ",`f`:<dense 8 8>") PENALTY,
    INVERSE(KERNEL("<dense 21 21>") ",`f`:<dense 40 40>") ",`penalty`:{`w_ratio`:0.99}",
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
    {QUADRATIC("`Q`:<ones 4000 4000>,`c`:<reals 4000>") PENALTY, "/problem/Q"},
    {REGRESSION("`X`:[<reals 50>,[],[],[],[],[],[],[],[],[]],`y`:<reals 10>") PENALTY,
     "/problem/X/1"},
    {REGRESSION(SMALL) ",`select`:{`rule`:`path`,`count`:1000000}", "\"status\":413"},
    {REGRESSION("`X`:[[1],[2]],`y`:[0,1],`loss`:`logistic`") ",`penalty`:{`w`:0}", "unbounded"},
};

START_TEST(a_job_with_no_solution_fails_cleanly)
{
    sweep_job(bad_jobs[_i].job, "", bad_jobs[_i].expected);
}
END_TEST

START_TEST(a_job_in_utf16_fails_cleanly)
{
    struct text narrow = body_from(REGRESSION(SMALL) PENALTY "}"), wide = {0};
    for (size_t i = 0; i < narrow.length; i++)
        text_append(&wide, (char[]){narrow.bytes[i], 0}, 2);
    sweep(solve_body, &wide, CONVERGED);
    text_free(&narrow);
    text_free(&wide);
}
END_TEST

SUITE(jobs_without_memory)
{
    tcase_set_timeout(tests, 600); /* one sweep is hundreds of solves, perhaps sanitized */
    tcase_add_loop_test(tests, each_method_on_each_problem_fails_cleanly, 0,
                        COUNT_OF(problems) * COUNT_OF(methods));
    tcase_add_loop_test(tests, each_rule_fails_cleanly, 0, COUNT_OF(rules));
    tcase_add_loop_test(tests, each_feature_fails_cleanly, 0, COUNT_OF(features));
    tcase_add_loop_test(tests, a_job_with_no_solution_fails_cleanly, 0, COUNT_OF(bad_jobs));
    tcase_add_test(tests, a_job_in_utf16_fails_cleanly);
}
