/* Every field of a good job reaches the member that the solver reads. */
#include <math.h>
#include <string.h>

#include "api/parsed_job.h"
#include "api/scan.h"
#include "tests/unit/api/jobs.h"
#include "tests/unit/suite.h"

#define EVERY_PROBLEM_FIELD                                                                        \
    REGRESSION(X4 "," Y4 ",`loss`:`huber`,`delta`:2,`intercept`:false,`standardize`:true,"         \
                  "`sample_weights`:[1,2,3,4],`offset`:[5,6,7,8]")                                 \
    ",`penalty`:{`w_ratio`:0.25,`factors`:[0,9],`ridge`:3,`lower`:-4,`upper`:[null,5]},"           \
    "`start`:[-1,1],`refit`:false}"

START_TEST(the_problem_and_penalty_are_read)
{
    struct job *job = good_job(EVERY_PROBLEM_FIELD);
    const riata_problem *p = &job->problem;
    ck_assert(p->type == RIATA_REGRESSION && p->loss == RIATA_HUBER && p->delta == 2);
    ck_assert(!p->intercept && p->standardize && p->target[3] == 7.5);
    ck_assert(p->sample_weights[3] == 4 && p->offset[3] == 8);
    ck_assert(isnan(p->w) && p->w_ratio == 0.25 && p->ridge == 3 && p->factors[1] == 9);
    ck_assert(p->lower[0] == -4 && p->lower[1] == -4);
    ck_assert(p->upper[0] == INFINITY && p->upper[1] == 5 && job->settings.start[0] == -1);
    job_free(job);
}

START_TEST(the_settings_are_read)
{
    struct job *job = good_job(SMALL_WITH(
        "`method`:`hybrid`,`tolerances`:{`kkt`:1e-3,`residual`:1e-4,`objective`:-5},"
        "`limits`:{`iterations`:1e3,`seconds`:2.5},`options`:{`gamma`:6,`sigma`:0.2,`beta`:0.7,"
        "`switch_after`:8,`switch_step`:0.09,`lcp`:`lemke`,`threads`:1e9},"
        "`select`:{`rule`:`discrepancy`,`noise_norm`:0.5,`tau`:3,`q`:0.8,`w0`:11}"));
    const riata_settings *s = &job->settings;
    ck_assert(s->method == RIATA_HYBRID && s->lcp == RIATA_LCP_LEMKE);
    ck_assert(s->kkt == 1e-3 && s->residual == 1e-4 && s->objective == -5);
    ck_assert(s->iterations == 1000 && s->seconds == 2.5);
    ck_assert(s->gamma == 6 && s->sigma == 0.2 && s->beta == 0.7);
    ck_assert(s->switch_after == 8 && s->switch_step == 0.09);
    ck_assert_int_eq(s->threads, 1000000000);
    ck_assert(s->rule == RIATA_RULE_DISCREPANCY && s->noise_norm == 0.5);
    ck_assert(s->tau == 3 && s->q == 0.8 && s->w0 == 11);
    job_free(job);
}

START_TEST(a_null_field_keeps_its_default)
{
    struct job *job = good_job(SMALL_WITH("`penalty`:{`w`:1,`w_ratio`:null,`lower`:null},"
                                          "`select`:null,`method`:null,`options`:{`gamma`:null}"));
    ck_assert(isnan(job->problem.w_ratio) && !job->problem.lower);
    ck_assert(job->settings.method == RIATA_AUTO && job->settings.rule == RIATA_RULE_NONE);
    job_free(job);
}

static const char *const images[] = {
    "[[1,0,3],[0,5,0]]",
    "{`format`:`coo`,`shape`:[2,3],`row`:[1,0,0],`col`:[1,2,0],`data`:[5,3,1]}",
};

START_TEST(an_image_is_flattened_row_by_row)
{
    struct text text = {0};
    text_add(&text, "{`penalty`:{`w`:1},`problem`:{`type`:`inverse`,"
                    "`K`:{`operator`:`motion_blur`,`length`:0.4},`f`:");
    text_add(&text, images[_i]);
    text_add(&text, "}}");
    struct job *job = good_job(text.bytes);
    const double pixels[] = {1, 0, 3, 0, 5, 0};
    ck_assert(job->image_height == 2 && job->image_width == 3);
    for (int i = 0; i < COUNT_OF(pixels); i++)
        ck_assert_double_eq(job->problem.target[i], pixels[i]);
    job_free(job);
    text_free(&text);
}

START_TEST(a_job_holds_its_arrays_and_little_else)
{
    enum { ROWS = 1000 };
    struct text text = {0};
    text_add(&text, "{`penalty`:{`w`:1},`problem`:{`type`:`inverse`,`K`:[[1,2]");
    for (int i = 1; i < 2 * ROWS; i++)
        text_add(&text, i < ROWS ? ",[1,2]" : i == ROWS ? "],`f`:[3" : ",3");
    text_add(&text, "]}}");
    struct job *job = good_job(text.bytes);
    ck_assert_uint_le(job_size(job) - 3 * ROWS * sizeof(double), 1000);
    job_free(job);
    text_free(&text);
}

static const char *const choices_of_w[] = {
    "\"penalty\":{\"w_ratio\":1e-4},\"refit\":true",
    "\"penalty\":{\"w_ratio\":1e-3},\"method\":\"modbssn\"",
    "\"select\":{\"rule\":\"cv\",\"count\":4,\"folds\":2}",
    "\"select\":{\"rule\":\"discrepancy\",\"noise_norm\":1,\"q\":0.5}",
};

/* Nearly every coefficient is kept, so the Hessian outgrows the data. */
START_TEST(a_job_runs_within_what_it_says_that_it_needs)
{
    enum { SIDE = 250 };
    uint64_t state = 1;
    struct text body = {0};
    text_add(&body, "{\"problem\":{\"type\":\"regression\",\"X\":[");
    for (int i = 0; i <= SIDE; i++) {
        int64_t row[SIDE];
        for (int k = 0; k < SIDE; k++)
            row[k] = (int64_t)(next_random(&state) % 9) + (i == k ? 99 : 0);
        text_add(&body, i == 0 ? "" : i < SIDE ? "," : "],\"y\":");
        text_add_integers(&body, row, SIDE);
    }
    text_add(&body, "},");
    text_add(&body, choices_of_w[_i]);
    text_add(&body, "}");
    struct job *job = good_job(body.bytes);
    const size_t need = job_need(job);
    job_free(job);
    ck_assert_uint_lt(need, TEST_MEMORY / 4);

    struct refusal refusal = {0};
    struct text result = {0};
    riata_status status;
    job = job_parse(body.bytes, body.length, need, NULL, &refusal);
    ck_assert_msg(job && job_run(job, NULL, &result, &status, &refusal), "%s", refusal.detail);
    ck_assert_int_eq(status, RIATA_CONVERGED);
    job_free(job);
    text_free(&result);
    text_free(&body);
}

/* The reader skims arrays and the scanner reads them, so each checks the other. */
START_TEST(a_damaged_job_is_called_malformed_exactly_when_it_is)
{
    static const char marks[] = "[]{},:\" \n-.e01nx";
    uint64_t state = 1;
    for (int trial = 0; trial < 20000; trial++) {
        char body[] = EVERY_PROBLEM_FIELD;
        for (char *at = body; (at = strchr(at, '`'));)
            *at = '"';
        for (int i = 0; i <= trial % 3; i++)
            body[next_random(&state) % strlen(body)] = marks[next_random(&state) % strlen(marks)];
        struct refusal refusal = {0};
        job_free(job_parse(body, strlen(body), TEST_MEMORY, NULL, &refusal));
        bool is_called_malformed = refusal.status == 400;
        if (is_called_malformed == scan_check(body, strlen(body), &refusal))
            ck_abort_msg("%s", body);
    }
}

SUITE(job)
{
    tcase_add_test(tests, the_problem_and_penalty_are_read);
    tcase_add_test(tests, the_settings_are_read);
    tcase_add_test(tests, a_null_field_keeps_its_default);
    tcase_add_loop_test(tests, an_image_is_flattened_row_by_row, 0, COUNT_OF(images));
    tcase_add_test(tests, a_job_holds_its_arrays_and_little_else);
    tcase_add_loop_test(tests, a_job_runs_within_what_it_says_that_it_needs, 0,
                        COUNT_OF(choices_of_w));
    tcase_add_test(tests, a_damaged_job_is_called_malformed_exactly_when_it_is);
}
