/* Loads one file as the daemon does, for bench/tables.py. Prints its rows, its columns without a
 * fault, the CPU seconds from opening it on, and the kilobytes by which the peak of memory rose. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/stat.h>

#include "api/data/dataset.h"
#include "api/data/table.h"

static struct dataset *load(const char *path, struct refusal *refusal)
{
    struct dataset *dataset = NULL;
    struct stat status;
    FILE *file = fopen(path, "rb");
    if (!file)
        return NULL;
    size_t size = fstat(fileno(file), &status) == 0 ? (size_t)status.st_size : 0;
    char *bytes = calloc(size + 1, 1);
    if (bytes && fread(bytes, 1, size, file) == size)
        dataset = dataset_parse(bytes, size, NULL, SIZE_MAX, refusal);
    free(bytes);
    fclose(file);
    return dataset;
}

static double seconds(const struct rusage *usage)
{
    return (double)(usage->ru_utime.tv_sec + usage->ru_stime.tv_sec) +
           1e-6 * (double)(usage->ru_utime.tv_usec + usage->ru_stime.tv_usec);
}

int main(int count, char **arguments)
{
    struct refusal refusal = {.detail = "give one CSV file that can be read"};
    struct rusage before, after;
    getrusage(RUSAGE_SELF, &before);
    struct dataset *dataset = count == 2 ? load(arguments[1], &refusal) : NULL;
    getrusage(RUSAGE_SELF, &after);
    if (!dataset || !dataset->table) {
        fprintf(stderr, "bench-load-table: %s\n", refusal.detail);
        dataset_release(dataset);
        return EXIT_FAILURE;
    }
    int64_t sound = 0;
    for (int64_t k = 0; k < dataset->cols; k++)
        sound += !dataset->table->columns[k].fault;
    printf("%" PRId64 " %" PRId64 " %f %ld\n", dataset->rows, sound,
           seconds(&after) - seconds(&before), after.ru_maxrss - before.ru_maxrss);
    dataset_release(dataset);
    return EXIT_SUCCESS;
}
