#include "server/jobs/line.h"

#include <string.h>

void line_init(struct line *line)
{
    TAILQ_INIT(&line->places);
    line->length = 0;
}

static struct place *last_of(struct line *line, const char *owner)
{
    struct place *place = TAILQ_LAST(&line->places, places);
    while (place && strcmp(place->owner, owner))
        place = TAILQ_PREV(place, places, link);
    return place;
}

bool line_has(struct line *line, const char *owner)
{
    return last_of(line, owner) != NULL;
}

void line_join(struct line *line, struct place *place)
{
    struct place *own = last_of(line, place->owner);
    struct place *next = own ? own : TAILQ_FIRST(&line->places);
    place->turn = next ? next->turn + 1 : 1;
    while (next && next->turn <= place->turn)
        next = TAILQ_NEXT(next, link);
    if (next)
        TAILQ_INSERT_BEFORE(next, place, link);
    else
        TAILQ_INSERT_TAIL(&line->places, place, link);
    line->length++;
}

bool line_leave(struct line *line, struct place *place)
{
    if (!place->turn)
        return false;
    TAILQ_REMOVE(&line->places, place, link);
    place->turn = 0;
    line->length--;
    return true;
}

struct task *line_next(struct line *line)
{
    struct place *first = TAILQ_FIRST(&line->places);
    return first && line_leave(line, first) ? first->task : NULL;
}
