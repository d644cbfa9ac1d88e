#include "api/history.h"
#include "tests/unit/suite.h"

static struct history history;

static bool is_even_from_first_to(int64_t last)
{
    const riata_iteration *kept = history.kept;
    for (int64_t i = 1; i < history.count - 1; i++)
        if (kept[i].iteration != i * kept[1].iteration)
            return false;
    int64_t last_gap = last ? last - kept[history.count - 2].iteration : 0;
    return kept[0].iteration == 0 && kept[history.count - 1].iteration == last &&
           (last == 0 || (last_gap > 0 && last_gap <= kept[1].iteration));
}

START_TEST(the_history_is_whole_up_to_its_limit_and_even_beyond_it)
{
    history_clear(&history);
    for (int64_t last = 0; last < 9 * HISTORY_LIMIT; last++) {
        history_add(&history, &(riata_iteration){.iteration = last});
        bool is_sized = last < HISTORY_LIMIT
                            ? history.count == last + 1
                            : history.count > HISTORY_LIMIT / 2 && history.count <= HISTORY_LIMIT;
        if (!is_sized || !is_even_from_first_to(last))
            ck_abort_msg("wrong after iteration %lld", (long long)last);
    }
}

START_TEST(a_new_solve_replaces_the_history)
{
    history_clear(&history);
    for (int64_t i = 0; i < 3 * HISTORY_LIMIT + 3; i++)
        history_add(&history, &(riata_iteration){.iteration = i % (3 * HISTORY_LIMIT)});
    ck_assert(history.count == 3 && is_even_from_first_to(2));
}

SUITE(history)
{
    tcase_add_test(tests, the_history_is_whole_up_to_its_limit_and_even_beyond_it);
    tcase_add_test(tests, a_new_solve_replaces_the_history);
}
