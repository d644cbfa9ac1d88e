#include "cli/solve.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "api/job.h"
#include "cli/flags.h"
#include "cli/progress.h"
#include "server/base/machine.h"

enum { READ_SIZE = 1 << 16 };

static const char description[] =
    "Solves the job in JOB.json, or on standard input if that is -, and prints the result\n"
    "as JSON. A terminal shows the progress. Ctrl-C stops the solve and prints the best\n"
    "iterate; a second one quits at once.\n"
    "\n"
    "The exit status is 0 if the solve converged, 1 if it did not, 2 for bad input, and 3\n"
    "if memory ran out or the result could not be written.\n";

/* ---- Interruption ---- */

static atomic_bool interrupted;

static void note_interruption(int signal_number)
{
    (void)signal_number;
    interrupted = true;
}

static bool was_interrupted(void *context)
{
    (void)context;
    return interrupted;
}

/* The handler lasts for one signal. A signal that the parent ignores, as a shell does for a
 * command in the background, stays ignored. */
static void catch_once(int signal_number)
{
    struct sigaction action;
    if (sigaction(signal_number, NULL, &action) != 0 || action.sa_handler == SIG_IGN)
        return;
    action.sa_handler = note_interruption;
    action.sa_flags = (int)(SA_RESETHAND | SA_RESTART);
    sigaction(signal_number, &action, NULL);
}

/* ---- Input ---- */

/* Reads to the end, or until the text is longer than `limit`. Returns an errno, or 0. */
static int read_all(int descriptor, size_t limit, struct text *text)
{
    struct stat file;
    if (fstat(descriptor, &file) == 0 && (size_t)file.st_size <= limit)
        text_reserve(text, (size_t)file.st_size + READ_SIZE);
    while (text->length <= limit && text_reserve(text, READ_SIZE)) {
        ssize_t count = read(descriptor, text->bytes + text->length, READ_SIZE);
        if (count <= 0)
            return count ? errno : 0;
        text->length += (size_t)count;
        text->bytes[text->length] = '\0';
    }
    return text->failed ? ENOMEM : EFBIG;
}

static bool read_input(const char *path, size_t limit, struct text *text, struct refusal *refusal)
{
    bool is_standard = strcmp(path, "-") == 0;
    int descriptor = is_standard ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC);
    int error = descriptor < 0 ? errno : read_all(descriptor, limit, text);
    if (descriptor >= 0 && !is_standard)
        close(descriptor);
    if (error == ENOMEM)
        return refuse_for_memory(refusal);
    if (error == EFBIG)
        return refuse(refusal, 413, "",
                      "the text passes %zu bytes; send a smaller job, or raise --max-job-memory",
                      limit);
    return !error || refuse(refusal, 400, "",
                            "cannot be read: %s; give a file that holds a job in JSON, or - for "
                            "standard input",
                            strerror(error));
}

/* The text is gone before the solve needs its memory. */
static struct job *load_job(const char *path, size_t max_memory, struct refusal *refusal)
{
    struct text body = {0};
    struct job *job = NULL;
    if (read_input(path, max_memory, &body, refusal))
        job = job_parse(body.bytes, body.length, max_memory, NULL, refusal);
    text_free(&body);
    return job;
}

/* ---- Output ---- */

static int explain(const char *path, const struct refusal *refusal)
{
    complain("%s: %s", strcmp(path, "-") == 0 ? "standard input" : path, refusal->detail);
    return refusal->status >= 500 ? EXIT_NO_RESULT : EXIT_BAD_INPUT;
}

static int print_result(const struct text *result, riata_status status)
{
    if (puts(result->bytes) == EOF || fflush(stdout) == EOF) {
        complain("cannot write the result: %s; send standard output elsewhere", strerror(errno));
        return EXIT_NO_RESULT;
    }
    if (status == RIATA_CONVERGED)
        return EXIT_SUCCESS;
    complain("the solve ended as %s; the result holds the best iterate and a message",
             riata_status_name(status));
    return EXIT_NOT_CONVERGED;
}

/* ---- The command ---- */

static int64_t other_cpus(void *context)
{
    (void)context;
    static int64_t cpus; /* measured on first use: most jobs are too small to ask */
    if (cpus == 0)
        cpus = machine_measure().cpus;
    return cpus - 1;
}

static int run(const char *path, const struct job *job, bool quiet)
{
    struct progress progress = {0};
    struct job_observer observer = {
        .context = &progress,
        .on_iteration = !quiet && progress_has_terminal() ? progress_show : NULL,
        .cancelled = was_interrupted,
        .idle_cores = other_cpus,
    };
    catch_once(SIGINT);
    catch_once(SIGTERM);
    struct text result = {0};
    riata_status status;
    struct refusal refusal;
    bool has_result = job_run(job, &observer, &result, &status, &refusal);
    progress_erase(&progress);
    int exit_status = has_result ? print_result(&result, status) : explain(path, &refusal);
    text_free(&result);
    return exit_status;
}

int solve_command(int argc, char **argv)
{
    const char *path = NULL;
    size_t max_memory = 0;
    bool quiet = false;
    const struct flag flags[] = {
        {"max-job-memory", "BYTES", "refuse a job that needs more (default: the machine's memory)",
         .bytes = &max_memory},
        {"quiet", NULL, "show no progress", .on = &quiet},
        {0},
    };
    const struct command_line line = {"solve", description, flags, false, {{"JOB.json", &path}}};
    int exit_status;
    if (!flags_parse(&line, argc, argv, &exit_status))
        return exit_status;
    if (!max_memory)
        max_memory = (size_t)sysconf(_SC_PHYS_PAGES) * (size_t)sysconf(_SC_PAGESIZE);

    struct refusal refusal;
    struct job *job = load_job(path, max_memory, &refusal);
    exit_status = job ? run(path, job, quiet) : explain(path, &refusal);
    job_free(job);
    return exit_status;
}
