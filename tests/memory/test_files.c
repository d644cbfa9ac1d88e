/* Files in and out: their readers, jobs on them, predictions and exports. */
#include <glob.h>
#include <stdio.h>

#include "api/data/dataset.h"
#include "api/export.h"
#include "api/model/model.h"
#include "tests/memory/bodies.h"
#include "tests/memory/solving.h"
#include "tests/memory/sweep.h"
#include "tests/unit/api/jobs.h"
#include "tests/unit/suite.h"

static bool describe(const void *input, struct text *answer, struct refusal *refusal)
{
    const struct text *file = input;
    struct dataset *dataset = dataset_parse(file->bytes, file->length, NULL, TEST_MEMORY, refusal);
    if (!dataset)
        return false;
    dataset_describe(dataset, answer);
    dataset_release(dataset);
    return !answer->failed || refuse_for_memory(refusal);
}

static glob_t corpus;

START_TEST(each_file_of_the_fuzzers_corpus_fails_cleanly)
{
    static char bytes[1 << 16];
    FILE *stream = fopen(corpus.gl_pathv[_i], "rb");
    ck_assert_ptr_nonnull(stream);
    const struct text file = {.bytes = bytes, .length = fread(bytes, 1, sizeof bytes - 1, stream)};
    bytes[file.length] = '\0';
    fclose(stream);
    sweep(describe, &file, "");
}
END_TEST

START_TEST(the_corpus_is_found)
{
    ck_assert_uint_ge(corpus.gl_pathc, 30);
}
END_TEST

#define TABLE(fields) REGRESSION("`table`:`table`," fields)
#define NUMBERS TABLE("`response`:`y`,`features`:[`dose`,`weight`]")
#define CLASSES TABLE("`response`:`cured`,`loss`:`logistic`,`offset`:`y`,`standardize`:true")
#define GAPS REGRESSION("`table`:`gaps`,`response`:`y`,`missing`:`drop`")
#define LIBSVM REGRESSION("`table`:`libsvm`,`loss`:`logistic`")
#define IMAGE INVERSE(BLUR ",`f`:{`dataset`:`image`}")

static const struct {
    const char *job, *expected;
} jobs[] = {
    {NUMBERS PENALTY, CONVERGED},
    {CLASSES PENALTY, CONVERGED},
    {GAPS PENALTY, "\"dropped_rows\":2"},
    {LIBSVM PENALTY, CONVERGED},
    {IMAGE PENALTY, CONVERGED},
    {TABLE(
         "`response`:`y`,`sample_weights`:`weight`") ",`select`:{`rule`:`cv`,`count`:2,`folds`:2}",
     "cv_mean"},
    {INVERSE("`K`:{`dataset`:`mtx`},`f`:{`dataset`:`vector`}") PENALTY, CONVERGED},
    {REGRESSION(SMALL) PENALTY ",`start`:{`job`:`earlier`}", CONVERGED},
    {TABLE("`response`:`Dose2`") PENALTY, "/problem/response"},
    {REGRESSION("`table`:`gaps`,`response`:`y`") PENALTY, "missing"},
    {REGRESSION("`table`:`absent`,`response`:`y`") PENALTY, "/problem/table"},
};

START_TEST(a_job_on_files_fails_cleanly)
{
    sweep_job(jobs[_i].job, "", jobs[_i].expected);
}
END_TEST

/* What is done with a result; `argument` is a body or the name of a format. */
struct sequel {
    struct text result, argument;
};

static bool predict(const void *input, struct text *answer, struct refusal *refusal)
{
    const struct sequel *sequel = input;
    return job_predict(&sequel->result, sequel->argument.bytes, sequel->argument.length,
                       TEST_MEMORY, &sample_sources, answer, refusal);
}

static bool export(const void *input, struct text *answer, struct refusal *refusal)
{
    const struct sequel *sequel = input;
    const struct export_format *format = export_format_named(sequel->argument.bytes, refusal);
    return format && export_result(&sequel->result, format, answer, refusal);
}

static bool save(const void *input, struct text *answer, struct refusal *refusal)
{
    return model_save(&((const struct sequel *)input)->result, answer, refusal);
}

static const struct {
    const char *job;
    work_function *work;
    const char *argument, *expected;
} sequels[] = {
    {REGRESSION(SMALL) PENALTY "}", predict, "{`X`:<dense 3 5>}", "\"predictions\":["},
    {REGRESSION(SMALL) PENALTY "}", predict, "{`X`:<sparse 4 5>}", "\"predictions\":["},
    {REGRESSION(SMALL) PENALTY "}", predict, "{`X`:<dense 3 4>}", "\"status\":422"},
    {CLASSES PENALTY "}", predict, "{`table`:`table`}", "\"predictions\":["},
    {GAPS PENALTY "}", predict, "{`table`:`table`}", "east"},
    {LIBSVM PENALTY "}", predict, "{`table`:`libsvm`}", "\"predictions\":["},
    {CLASSES PENALTY "}", export, "csv", "site=north"},
    {NUMBERS PENALTY "}", export, "npy", "NUMPY"},
    {IMAGE PENALTY "}", export, "png", "IEND"},
    {CLASSES PENALTY ",`refit`:true}", save, "", "north"},
};

START_TEST(each_use_of_a_result_fails_cleanly)
{
    struct text job = body_from(sequels[_i].job);
    struct sequel sequel = {.argument = body_from(sequels[_i].argument)};
    struct refusal refusal = {0};
    ck_assert_msg(solve_body(&job, &sequel.result, &refusal), "%s", refusal.detail);
    sweep(sequels[_i].work, &sequel, sequels[_i].expected);
    text_free(&job);
    text_free(&sequel.result);
    text_free(&sequel.argument);
}
END_TEST

SUITE(files_without_memory)
{
    glob(FUZZ_CORPUS "/*/*", 0, NULL, &corpus);
    tcase_add_test(tests, the_corpus_is_found);
    tcase_add_loop_test(tests, each_file_of_the_fuzzers_corpus_fails_cleanly, 0,
                        (int)corpus.gl_pathc);
    tcase_add_loop_test(tests, a_job_on_files_fails_cleanly, 0, COUNT_OF(jobs));
    tcase_add_loop_test(tests, each_use_of_a_result_fails_cleanly, 0, COUNT_OF(sequels));
}
