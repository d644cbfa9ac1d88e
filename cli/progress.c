#include "cli/progress.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum { UPDATES_PER_SECOND = 10, LINE_ROOM = 160, USUAL_COLUMNS = 80 };

#define ERASE_TO_LINE_END "\033[K"

bool progress_has_terminal(void)
{
    const char *terminal = getenv("TERM");
    return isatty(STDERR_FILENO) && !(terminal && strcmp(terminal, "dumb") == 0);
}

static int terminal_columns(void)
{
    struct winsize size;
    bool is_known = ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0;
    return is_known ? size.ws_col : USUAL_COLUMNS;
}

static void show(struct progress *progress, double seconds, const char *line)
{
    progress->next_time = seconds + 1.0 / UPDATES_PER_SECOND;
    progress->is_shown = true;
    /* A line that wrapped could not be overwritten. */
    fprintf(stderr, "\r%.*s" ERASE_TO_LINE_END, terminal_columns() - 1, line);
}

void progress_show(void *context, const riata_iteration *iteration)
{
    struct progress *progress = context;
    progress->solves += iteration->iteration == 0;
    if (iteration->seconds < progress->next_time)
        return;
    char line[LINE_ROOM];
    int length = snprintf(line, sizeof line, "%.1f s  ", iteration->seconds);
    if (progress->solves > 1)
        length += snprintf(line + length, sizeof line - (size_t)length, "point %" PRId64 "  ",
                           progress->solves);
    snprintf(line + length, sizeof line - (size_t)length,
             "iteration %" PRId64 "  kkt %.1e  nonzeros %" PRId64 "  J %.9g", iteration->iteration,
             iteration->kkt, iteration->nonzeros, iteration->objective);
    show(progress, iteration->seconds, line);
}

void progress_show_fold(void *context, const riata_fold *fold)
{
    char line[LINE_ROOM];
    snprintf(line, sizeof line, "%.1f s  cross-validating: %" PRId64 " of %" PRId64 " folds done",
             fold->seconds, fold->fold + 1, fold->folds);
    show(context, fold->seconds, line);
}

void progress_show_line(struct progress *progress, const char *line)
{
    show(progress, 0, line);
}

void progress_erase(const struct progress *progress)
{
    if (progress->is_shown)
        fputs("\r" ERASE_TO_LINE_END, stderr);
}
