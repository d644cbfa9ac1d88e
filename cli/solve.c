#include "cli/solve.h"

#include "cli/files.h"
#include "cli/run.h"

static const char description[] =
    "Solves the job in JOB.json, or on standard input if that is -, and prints the result\n"
    "as JSON. Where the daemon takes the id of a data set or a job, give the path of a\n"
    "data file or a result, from the job's folder. A terminal shows the progress. Ctrl-C\n"
    "stops the solve and prints the best iterate; a second one quits at once.\n"
    "\n"
    "The exit status is 0 if the solve converged, 1 if it did not, 2 for bad input, and 3\n"
    "if memory ran out or the result could not be written.\n";

/* The text is gone before the solve needs its memory. */
static struct job *load_job(const char *path, const struct reading *reading,
                            struct refusal *refusal)
{
    struct files files = {reading->max_memory, .beside = path, .options = &reading->options};
    const struct job_sources sources = files_sources(&files);
    struct text body = {0};
    struct job *job = NULL;
    if (file_read(path, reading->max_memory, &body, refusal))
        job = job_parse(body.bytes, body.length, reading->max_memory, &sources, refusal);
    text_free(&body);
    return job;
}

int solve_command(int argc, char **argv)
{
    const char *path = NULL;
    bool quiet = false;
    struct reading reading = {0};
    struct flag flags[MAX_FLAGS] = {{"quiet", NULL, "show no progress", .on = &quiet}};
    const struct command_line line = {"solve", description, .operands = {{"JOB.json", &path}}};
    int exit_status;
    if (!parse_with_reading(line, flags, &reading, argc, argv, &exit_status))
        return exit_status;

    struct refusal refusal;
    struct text result = {0};
    riata_status status;
    struct job *job = load_job(path, &reading, &refusal);
    exit_status = job && run_job(job, quiet, &result, &status, &refusal)
                      ? print_result(&result, status)
                      : explain_file(path, &refusal);
    text_free(&result);
    job_free(job);
    return exit_status;
}
