#include "tests/fuzz/harness.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api/scan.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *bytes = malloc(size + 1);
    REQUIRE(bytes);
    *(char *)mempcpy(bytes, data, size) = '\0';
    fuzz_one(bytes, size);
    free(bytes);
    return 0;
}

_Noreturn void fuzz_fail(const char *claim, const char *file, int line)
{
    fprintf(stderr, "%s:%d: %s does not hold\n", file, line, claim);
    abort();
}

void require_json(const struct text *text)
{
    struct refusal refusal;
    REQUIRE(!text->failed && scan_check(text->bytes, text->length, &refusal));
}

void require_refusal(const struct refusal *refusal)
{
    REQUIRE(refusal->status >= 400 && refusal->status < 500 && *refusal->detail);
    struct text problem = {0};
    refusal_write(refusal, &problem);
    require_json(&problem);
    text_free(&problem);
}

static void require_finite(const double *values, int64_t count)
{
    for (int64_t i = 0; i < count; i++)
        REQUIRE(isfinite(values[i]));
}

static void require_compressed_columns(const struct dataset *dataset)
{
    REQUIRE(dataset->starts[0] == 0);
    for (int64_t k = 0; k < dataset->cols; k++) {
        REQUIRE(dataset->starts[k] <= dataset->starts[k + 1]);
        int32_t last = -1;
        for (int64_t e = dataset->starts[k]; e < dataset->starts[k + 1]; e++) {
            REQUIRE(dataset->indices[e] > last && dataset->indices[e] < dataset->rows);
            last = dataset->indices[e];
        }
    }
    require_finite(dataset->values, dataset->starts[dataset->cols]);
}

static void require_sound(const struct dataset *dataset)
{
    REQUIRE(dataset->rows > 0 && dataset->cols > 0);
    if (dataset->starts)
        require_compressed_columns(dataset);
    else if (!dataset->table)
        require_finite(dataset->values, dataset->rows * dataset->cols);
    if (dataset->labels)
        require_finite(dataset->labels, dataset->rows);
    struct text description = {0};
    text_add(&description, "{");
    dataset_describe(dataset, &description);
    text_add(&description, "}");
    require_json(&description);
    text_free(&description);
}

void fuzz_dataset(const char *bytes, size_t length, const char *format)
{
    struct read_options options = {0};
    struct refusal refusal = {0};
    REQUIRE(read_options_set(&options, "format", format, &refusal));
    struct dataset *dataset = dataset_parse(bytes, length, &options, FUZZ_MEMORY, &refusal);
    if (dataset)
        require_sound(dataset);
    else
        require_refusal(&refusal);
    dataset_release(dataset);
}
