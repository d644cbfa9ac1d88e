#include "tests/fuzz/sources.h"

#include <string.h>

#include "tests/fuzz/harness.h"

#define MARKET "%%MatrixMarket matrix "

static struct {
    const char *id, *file;
    struct dataset *parsed; /* at its first use, and kept */
} datasets[] = {
    {"table",
     "x,g,day,gap,n,y\n1.5,a,2024-01-31,1,0,no\n2,b,2024-02-01,,1,yes\n-3,a,2024-02-05,3,2,yes\n"
     "4,c,2024-03-01,5,1,no\n",
     NULL},
    {"rows", "1 1:2 2:1\n0 2:3\n1 1:-1\n0\n", NULL},
    {"dense", MARKET "array real general\n4 2\n1\n2\n3\n4\n0\n1\n0\n-1\n", NULL},
    {"sparse", MARKET "coordinate real symmetric\n4 4 3\n1 1 2\n2 2 2\n2 1 1\n", NULL},
    {"vector", MARKET "array real general\n4 1\n1\n0\n1\n1\n", NULL},
};

static struct dataset *open_dataset(void *context, const char *id, struct refusal *refusal)
{
    (void)context;
    for (size_t d = 0; d < sizeof datasets / sizeof *datasets; d++) {
        if (strcmp(id, datasets[d].id))
            continue;
        const char *file = datasets[d].file;
        if (!datasets[d].parsed)
            datasets[d].parsed = dataset_parse(file, strlen(file), NULL, FUZZ_MEMORY, refusal);
        REQUIRE(datasets[d].parsed);
        return dataset_retain(datasets[d].parsed);
    }
    refuse(refusal, 404, "", "there is no such data set");
    return NULL;
}

static bool read_result(void *context, const char *id, struct text *out, struct refusal *refusal)
{
    (void)id;
    (void)refusal;
    const struct text *result = context;
    text_append(out, result->bytes, result->length);
    return true;
}

static struct job_sources sources_with(struct text *result)
{
    return (struct job_sources){
        .context = result, .open_dataset = open_dataset, .read_result = read_result};
}

void fuzz_predict(struct text *result, const char *body, size_t length)
{
    const struct job_sources sources = sources_with(result);
    struct refusal refusal = {0};
    struct text predictions = {0};
    if (job_predict(result, body, length, FUZZ_MEMORY, &sources, &predictions, &refusal))
        require_json(&predictions);
    else
        require_refusal(&refusal);
    text_free(&predictions);
}

struct job *fuzz_job(struct text *result, const char *body, size_t length)
{
    const struct job_sources sources = sources_with(result);
    struct refusal refusal = {0};
    struct job *job = job_parse(body, length, FUZZ_MEMORY, &sources, &refusal);
    if (!job)
        require_refusal(&refusal);
    return job;
}
