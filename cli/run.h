/* What the commands that read data and solve a job share. */
#ifndef CLI_RUN_H
#define CLI_RUN_H

#include <stdbool.h>
#include <stddef.h>

#include "api/data/options.h"
#include "api/job.h"
#include "cli/flags.h"

enum { MAX_FLAGS = 64, MAX_READING_FLAGS = 16 };

/* The limit on memory and the options for reading a file. Start with a zeroed one. */
struct reading {
    size_t max_memory;
    struct read_options options;
    const char *given[MAX_READING_FLAGS];
    char names[MAX_READING_FLAGS][OPTION_WORD];
};

/* Adds their flags to `flags`, which has room for MAX_FLAGS, and then does as flags_parse. */
bool parse_with_reading(struct command_line line, struct flag *flags, struct reading *reading,
                        int argc, char **argv, int *exit_status);

/* job_run on all CPUs. A terminal shows the progress unless `quiet`, and a signal cancels it. */
bool run_job(const struct job *job, bool quiet, struct text *result, riata_status *status,
             struct refusal *refusal);

/* Prints a result on standard output, and returns the exit status. */
int print_result(struct text *result, riata_status status);

/* Complains of the file at `path`, and returns the exit status. */
int explain_file(const char *path, const struct refusal *refusal);
int exit_status_of(const struct refusal *refusal);

#endif
