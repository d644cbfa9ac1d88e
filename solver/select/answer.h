/* A result as it is built. Whatever fails to allocate leaves pool.failed set. */
#ifndef SOLVER_SELECT_ANSWER_H
#define SOLVER_SELECT_ANSWER_H

#include "solver/select/walk.h"

enum { MOST_WARNINGS = 20 }; /* more than there are kinds */

/* What every riata_point of an answer really is. */
struct answer_point {
    riata_point point; /* first, so that a pointer to it is one to this */
    const char *message;
    bool confirmed; /* see walk_is_confirmed */
};

struct answer {
    riata_result result; /* first, so that the caller's pointer is the answer's */
    riata_point **path;
    int64_t path_room;
    const char *warnings[MOST_WARNINGS];
    struct pool pool;
};

struct answer *answer_new(void);

/* Describes the walk's last solve. NULL if out of memory. */
struct answer_point *answer_point(struct answer *answer, const struct walk *walk);

bool answer_extend_path(struct answer *answer, riata_point *point);

/* Sets `*u` to all of the point's coefficients. */
riata_error answer_spread(struct answer *answer, const riata_point *point, const double **u,
                          riata_fault *fault);

/* Gives the result the status of a watch that has stopped, unless it is unbounded. */
void answer_interrupt(struct answer *answer, const struct watch *watch);

void answer_warn(struct answer *answer, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

#endif
