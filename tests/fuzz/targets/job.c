/* A body, read as a job and as a request for predictions. */
#include "api/data/gzip.h"
#include "api/scan.h"
#include "api/unicode.h"
#include "tests/fuzz/harness.h"
#include "tests/fuzz/sources.h"

static const char *const models[] = {
    "{\"u\":[1,-2],\"intercept\":0.5,\"refit\":{\"u\":[2,-3],\"intercept\":1},"
    "\"model\":{\"type\":\"regression\",\"loss\":\"poisson\",\"offset\":true}}",
    "{\"u\":[1,0,2,0],\"intercept\":0,\"names\":[\"gap\",\"g=a\",\"g=b\",\"g=c\"],"
    "\"model\":{\"type\":\"regression\",\"loss\":\"logistic\",\"classes\":[\"no\",\"yes\"],"
    "\"columns\":[{\"name\":\"gap\",\"form\":\"number\"},"
    "{\"name\":\"g\",\"levels\":[\"a\",\"b\",\"c\"]}]}}",
    "{\"u\":[1,-2],\"intercept\":0,\"model\":{\"type\":\"regression\",\"first_index\":0}}",
};

/* Arrays are read where they are used, so one that no reader visited would go unchecked. */
static void require_strict_json(const char *bytes, size_t length)
{
    struct refusal refusal;
    if (is_gzip(bytes, length) || utf16_encoding(bytes, length))
        return;
    const char *text = skip_byte_order_mark(bytes);
    REQUIRE(scan_check(text, length - (size_t)(text - bytes), &refusal));
}

void fuzz_one(const char *bytes, size_t length)
{
    for (size_t m = 0; m < sizeof models / sizeof *models; m++) {
        struct text model = {0};
        text_add(&model, models[m]);
        fuzz_predict(&model, bytes, length);
        struct job *job = m == 0 ? fuzz_job(&model, bytes, length) : NULL;
        if (job)
            require_strict_json(bytes, length);
        job_free(job);
        text_free(&model);
    }
}
