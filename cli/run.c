#include "cli/run.h"

#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli/files.h"
#include "cli/progress.h"
#include "cli/wording.h"
#include "server/base/machine.h"

/* ---- Flags ---- */

static void add_reading_flags(struct flag *next, struct reading *reading)
{
    *next++ = (struct flag){"max-job-memory", "BYTES",
                            "refuse what needs more (default: the machine's memory)",
                            .bytes = &reading->max_memory};
    for (size_t i = 0; i < MAX_READING_FLAGS && read_option_name(i); i++) {
        char *name = reading->names[i];
        snprintf(name, sizeof reading->names[i], "%s", read_option_name(i));
        for (char *at = name; (at = strchr(at, '_'));)
            *at = '-';
        *next++ =
            (struct flag){name, "VALUE", read_option_help(i), .string = &reading->given[i],
                          .heading = i ? NULL : "How to read data, where a file leaves it open"};
    }
    *next = (struct flag){0};
}

bool parse_with_reading(struct command_line line, struct flag *flags, struct reading *reading,
                        int argc, char **argv, int *exit_status)
{
    line.flags = flags;
    while (flags->name)
        flags++;
    add_reading_flags(flags, reading);
    if (!flags_parse(&line, argc, argv, exit_status))
        return false;
    struct refusal refusal;
    for (size_t i = 0; i < MAX_READING_FLAGS; i++)
        if (reading->given[i] &&
            !read_options_set(&reading->options, read_option_name(i), reading->given[i], &refusal))
            return complain("%s", with_reading_flags(refusal.detail).text);
    if (!reading->max_memory)
        reading->max_memory = machine_measure().memory;
    return true;
}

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

/* ---- Running ---- */

static int64_t other_cpus(void *context)
{
    (void)context;
    static int64_t cpus; /* measured on first use: most jobs are too small to ask */
    if (cpus == 0)
        cpus = machine_measure().cpus;
    return cpus - 1;
}

bool run_job(const struct job *job, bool quiet, struct text *result, riata_status *status,
             struct refusal *refusal)
{
    const bool is_shown = !quiet && progress_has_terminal();
    struct progress progress = {0};
    struct job_observer observer = {
        .context = &progress,
        .on_iteration = is_shown ? progress_show : NULL,
        .cancelled = was_interrupted,
        .idle_cores = other_cpus,
        .on_fold = is_shown ? progress_show_fold : NULL,
    };
    catch_once(SIGINT);
    catch_once(SIGTERM);
    bool has_result = job_run(job, &observer, result, status, refusal);
    progress_erase(&progress);
    return has_result;
}

/* ---- The outcome ---- */

int print_result(struct text *result, riata_status status)
{
    text_add(result, "\n");
    if (!file_write("-", result))
        return EXIT_NO_RESULT;
    if (status == RIATA_CONVERGED)
        return EXIT_SUCCESS;
    complain("the solve ended as %s; the result holds the best iterate and a message",
             riata_status_name(status));
    return EXIT_NOT_CONVERGED;
}

int exit_status_of(const struct refusal *refusal)
{
    return refusal->status >= 500 ? EXIT_NO_RESULT : EXIT_BAD_INPUT;
}

int explain_file(const char *path, const struct refusal *refusal)
{
    complain("%s: %s", file_label(path), with_reading_flags(refusal->detail).text);
    return exit_status_of(refusal);
}
