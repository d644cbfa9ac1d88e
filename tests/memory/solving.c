#include "tests/memory/solving.h"

#include <stdio.h>
#include <string.h>

#include "api/data/dataset.h"
#include "api/data/image.h"
#include "tests/memory/bodies.h"
#include "tests/memory/sweep.h"
#include "tests/unit/api/jobs.h"

#define BYTES(literal) literal, sizeof(literal) - 1

static const struct sample {
    const char *id, *bytes;
    size_t length;
} samples[] = {
    {"table", BYTES("dose,site,day,weight,cured,y\n"
                    "1.5,north,2024-01-31,1,no,2\n"
                    "2,south,2024-02-01,2,yes,3.5\n"
                    "0.5,east,2024-02-05,1,no,1\n"
                    "3,north,2024-02-09,2,yes,4\n"
                    "2.5,south,2024-02-11,1,no,3\n"
                    "1,east,2024-02-20,3,yes,2.5\n")},
    {"gaps", BYTES("dose;site;y\n1,5;north;2\nNA;west;3\n2,25;south;4\n3;;1\n0,5;north;1\n")},
    {"libsvm", BYTES("1 1:0.5 3:2\n-1 2:1\n1 1:1 2:-1\n-1 3:1\n")},
    {"mtx", BYTES("%%MatrixMarket matrix coordinate real general\n2 3 3\n1 1 2\n2 2 1\n1 3 -1\n")},
    {"vector", BYTES("\x93NUMPY\1\0\x36\0{'descr':'|u1','fortran_order':False,'shape':(2,),}  \n"
                     "\3\5")},
};

static struct dataset *open_image(struct refusal *refusal)
{
    unsigned char pixels[] = {0, 0, 80, 80, 80, 0, 0, 0, 0, 0, 0, 40, 40, 40, 0, 0};
    const struct image image = {
        .height = 2, .width = 8, .colours = 1, .sample_bytes = 1, .samples = pixels};
    struct text png = {0};
    struct dataset *dataset = NULL;
    if (image_write(&image, &png))
        dataset = dataset_parse(png.bytes, png.length, NULL, TEST_MEMORY, refusal);
    else
        refuse_for_memory(refusal);
    text_free(&png);
    return dataset;
}

static struct dataset *open_sample(void *context, const char *id, struct refusal *refusal)
{
    (void)context;
    if (strcmp(id, "image") == 0)
        return open_image(refusal);
    for (const struct sample *sample = samples; sample < samples + COUNT_OF(samples); sample++)
        if (strcmp(id, sample->id) == 0)
            return dataset_parse(sample->bytes, sample->length, NULL, TEST_MEMORY, refusal);
    refuse(refusal, 404, "", "there is no such sample");
    return NULL;
}

static bool read_result(void *context, const char *id, struct text *result, struct refusal *refusal)
{
    (void)context;
    (void)id;
    text_add(result, "{\"status\":\"converged\",\"u\":[1,0,-1,0,0.5],\"intercept\":0}");
    return !result->failed || refuse_for_memory(refusal);
}

const struct job_sources sample_sources = {.open_dataset = open_sample, .read_result = read_result};

static void ignore_event(void *context, const char *json, size_t length)
{
    (void)context;
    (void)json;
    (void)length;
}

bool solve_body(const void *body, struct text *answer, struct refusal *refusal)
{
    const struct text *text = body;
    const struct job_observer observer = {.on_event = ignore_event};
    riata_status status;
    struct job *job = job_parse(text->bytes, text->length, TEST_MEMORY, &sample_sources, refusal);
    bool done = job && job_run(job, &observer, answer, &status, refusal);
    job_free(job);
    return done;
}

void sweep_job(const char *start, const char *rest, const char *expected)
{
    char pattern[1000];
    snprintf(pattern, sizeof pattern, "%s%s}", start, rest);
    struct text body = body_from(pattern);
    sweep(solve_body, &body, expected);
    text_free(&body);
}
