/* One line on standard error that follows a solve, and is erased at its end. */
#ifndef CLI_PROGRESS_H
#define CLI_PROGRESS_H

#include <stdbool.h>
#include <stdint.h>

#include "riata.h"

/* A zeroed one has shown nothing. */
struct progress {
    int64_t solves;
    double next_time;
    bool is_shown;
};

bool progress_has_terminal(void);

/* A job_observer's on_iteration and on_fold, whose context is a struct progress. */
void progress_show(void *context, const riata_iteration *iteration);
void progress_show_fold(void *context, const riata_fold *fold);

void progress_show_line(struct progress *progress, const char *line);
void progress_erase(const struct progress *progress);

#endif
