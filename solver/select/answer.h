/* A result as it is built. */
#ifndef SOLVER_SELECT_ANSWER_H
#define SOLVER_SELECT_ANSWER_H

#include "solver/task/run.h"

enum { MOST_WARNINGS = 2, WARNING_LENGTH = 240 };

struct answer {
    riata_result result; /* first, so that the caller's pointer is the answer's */
    const riata_point **path;
    int64_t path_room;
    const char *warnings[MOST_WARNINGS];
    char warning_text[MOST_WARNINGS][WARNING_LENGTH];
    struct pool pool;
};

struct answer *answer_new(void);

/* Describes the run's solution, at the caller's w. NULL if out of memory. */
riata_point *answer_point(struct answer *answer, const struct run *run, double w);

bool answer_extend_path(struct answer *answer, const riata_point *point);

/* Given result.point, fills in u and the warnings. */
riata_error answer_finish(struct answer *answer, const struct task *task, riata_fault *fault);

#endif
