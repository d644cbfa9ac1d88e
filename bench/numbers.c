/* How fast a job's numbers are read and written, as ratios to cJSON within one run:
 *
 *     cmake --build build --target bench-numbers && build/bench-numbers
 *
 * Reading is all of job_parse, with its checks and transposition, against cJSON's parse alone.
 * Writing is against cJSON's print of a tree that is already built. Each time is the least
 * CPU time of several runs. */
#include <cjson/cJSON.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "api/job.h"

enum { ROWS = 500, COLS = 1000, COUNT = ROWS * COLS, REPEATS = 7, TINY_JOBS = 20000 };

struct sample {
    double *values;
    struct text job;
    cJSON *array;
};

static void require(bool condition, const char *failure)
{
    if (!condition) {
        fprintf(stderr, "bench-numbers: %s\n", failure);
        exit(EXIT_FAILURE);
    }
}

static double cpu_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static struct job *parse(const char *body, size_t length)
{
    struct refusal refusal;
    struct job *job = job_parse(body, length, SIZE_MAX, NULL, &refusal);
    require(job, refusal.detail);
    return job;
}

/* ---- The contestants. Each returns its time, and frees its product off the clock. ---- */

static double riata_reads(const struct sample *sample)
{
    double start = cpu_seconds();
    struct job *job = parse(sample->job.bytes, sample->job.length);
    double seconds = cpu_seconds() - start;
    job_free(job);
    return seconds;
}

static double cjson_reads(const struct sample *sample)
{
    double start = cpu_seconds();
    cJSON *tree = cJSON_ParseWithLength(sample->job.bytes, sample->job.length);
    double seconds = cpu_seconds() - start;
    require(tree, "cJSON did not parse the job");
    cJSON_Delete(tree);
    return seconds;
}

static double riata_writes(const struct sample *sample)
{
    struct text out = {0};
    double start = cpu_seconds();
    text_add_doubles(&out, sample->values, COUNT);
    double seconds = cpu_seconds() - start;
    require(!out.failed, "out of memory");
    text_free(&out);
    return seconds;
}

static double cjson_writes(const struct sample *sample)
{
    double start = cpu_seconds();
    char *out = cJSON_PrintUnformatted(sample->array);
    double seconds = cpu_seconds() - start;
    require(out, "out of memory");
    cJSON_free(out);
    return seconds;
}

typedef double contestant(const struct sample *sample);

/* Prints both times and their ratio. The two take turns, so a change of load meets both. */
static void compare(contestant *riata, contestant *cjson, const struct sample *sample)
{
    double ours = INFINITY, theirs = INFINITY;
    for (int i = 0; i < REPEATS; i++) {
        ours = fmin(ours, riata(sample));
        theirs = fmin(theirs, cjson(sample));
    }
    printf(" %.1f | %.1f | %.1f |", 1e9 * ours / COUNT, 1e9 * theirs / COUNT, theirs / ours);
}

/* ---- The data ---- */

static double gaussian(void)
{
    return sqrt(-2 * log(1 - drand48())) * cos(2 * M_PI * drand48());
}

static double measurement(void)
{
    return round(1e4 + 3e3 * gaussian()) / 100;
}

static double genotype(void)
{
    return floor(3 * drand48());
}

static struct sample make_sample(double (*draw)(void))
{
    struct sample sample = {.values = malloc(COUNT * sizeof(double))};
    require(sample.values, "out of memory");
    for (int i = 0; i < COUNT; i++)
        sample.values[i] = draw();
    text_add(&sample.job, "{\"penalty\":{\"w\":1},\"problem\":{\"type\":\"regression\",\"y\":");
    text_add_doubles(&sample.job, sample.values, ROWS);
    for (int i = 0; i < ROWS; i++) {
        text_add(&sample.job, i ? "," : ",\"X\":[");
        text_add_doubles(&sample.job, sample.values + i * COLS, COLS);
    }
    text_add(&sample.job, "]}}");
    sample.array = cJSON_CreateDoubleArray(sample.values, COUNT);
    require(sample.array && !sample.job.failed, "out of memory");
    return sample;
}

static void race(const char *name, double (*draw)(void))
{
    struct sample sample = make_sample(draw);
    printf("| %s |", name);
    compare(riata_reads, cjson_reads, &sample);
    compare(riata_writes, cjson_writes, &sample);
    printf("\n");
    cJSON_Delete(sample.array);
    text_free(&sample.job);
    free(sample.values);
}

static void time_tiny_job(void)
{
    static const char body[] = "{\"problem\": {\"type\": \"regression\", \"X\": [[1, 1], [1, -1], "
                               "[-1, 1], [-1, -1]], \"y\": [12.5, 11.5, 8.5, 7.5]}, "
                               "\"penalty\": {\"w\": 1}}";
    double start = cpu_seconds();
    for (int i = 0; i < TINY_JOBS; i++)
        job_free(parse(body, strlen(body)));
    double parsed = cpu_seconds();
    struct job *job = parse(body, strlen(body));
    for (int i = 0; i < TINY_JOBS; i++) {
        struct text result = {0};
        riata_status status;
        struct refusal refusal;
        require(job_run(job, NULL, &result, &status, &refusal), refusal.detail);
        text_free(&result);
    }
    printf("\nA 4 x 2 job takes %.1f us to read, and %.1f us to solve and write.\n",
           1e6 * (parsed - start) / TINY_JOBS, 1e6 * (cpu_seconds() - parsed) / TINY_JOBS);
    job_free(job);
}

int main(void)
{
    srand48(1);
    printf("Nanoseconds a number, on a %d x %d matrix, against cJSON %s.\n\n"
           "| numbers | read | cJSON | ratio | write | cJSON | ratio |\n"
           "| --- | --- | --- | --- | --- | --- | --- |\n",
           ROWS, COLS, cJSON_Version());
    race("full doubles", gaussian);
    race("two decimals", measurement);
    race("0, 1 or 2", genotype);
    time_tiny_job();
    return EXIT_SUCCESS;
}
