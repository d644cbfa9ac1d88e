/* The order of the jobs that wait in memory. */
#include <string.h>

#include "server/jobs/line.h"
#include "tests/unit/suite.h"

static struct line line;
static struct place places[64];
static size_t used;

/* Each letter is a job of that owner. */
static void join(const char *owners)
{
    for (; *owners; owners++) {
        *places[used].owner = *owners;
        line_join(&line, &places[used++]);
    }
}

/* The owners of the next jobs. Those other than `a` come back at once if they are `eager`. */
static const char *serve(int count, bool eager)
{
    static char order[32];
    for (int i = 0; i < count; i++) {
        struct place *first = TAILQ_FIRST(&line.places);
        ck_assert(line_leave(&line, first));
        order[i] = *first->owner;
        order[i + 1] = '\0';
        if (eager && order[i] != 'a')
            join(first->owner);
    }
    return order;
}

START_TEST(owners_take_turns)
{
    line_init(&line);
    join("aaaaabbc");
    ck_assert_str_eq(serve(8, false), "aabcabaa");
}
END_TEST

START_TEST(owners_who_keep_coming_back_do_not_starve_one_who_waits)
{
    line_init(&line);
    join("aaaaaaaaaabc");
    const char *order = serve(20, true);
    for (int i = 0; i + 3 <= 20; i++)
        ck_assert_msg(memchr(order + i, 'a', 3), "%s", order);
}
END_TEST

SUITE(line)
{
    tcase_add_test(tests, owners_take_turns);
    tcase_add_test(tests, owners_who_keep_coming_back_do_not_starve_one_who_waits);
}
