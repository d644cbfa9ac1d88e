/* Jobs that wait in memory, in the fair order that store/adding.c gives to stored ones. The caller
 * guards it. */
#ifndef SERVER_JOBS_LINE_H
#define SERVER_JOBS_LINE_H

#include <sys/queue.h>

#include "server/store/store.h"

struct place {
    struct task *task;
    char owner[OWNER_SIZE];
    int64_t turn; /* 0 unless it is in the line */
    TAILQ_ENTRY(place) link;
};

struct line {
    TAILQ_HEAD(places, place) places; /* by turn, and then by arrival */
    int64_t length;
};

void line_init(struct line *line);
bool line_has(struct line *line, const char *owner);
void line_join(struct line *line, struct place *place);
bool line_leave(struct line *line, struct place *place); /* false if it was not in it */
struct task *line_next(struct line *line);               /* takes out the first; or NULL */

#endif
