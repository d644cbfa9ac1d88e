#include <string.h>

#include "server/jobs/event_log.h"
#include "tests/unit/suite.h"

static const char ITERATION[] = "{\"event\":\"iteration\",\"iteration\":0}";
static const char POINT[] = "{\"event\":\"point\",\"w\":1}";

static struct budget memory;
static struct event_log events;
static struct text lines;

static void set_up(void)
{
    memory.limit = 1 << 30;
    event_log_init(&events, &memory);
}

static void tear_down(void)
{
    event_log_destroy(&events);
    text_free(&lines);
    ck_assert_uint_eq(memory.used, 0);
}

static void add(const char *json)
{
    event_log_add(&events, json, strlen(json));
}

static void finish(const char *json)
{
    struct text result = {0};
    text_add(&result, json);
    ck_assert(event_log_finish(&events, JOB_FINISHED, &result));
    text_free(&result);
}

START_TEST(ids_go_on_from_the_last_stored_one)
{
    event_log_continue(&events, 41);
    add(ITERATION);
    ck_assert(!event_log_take(&events, &lines));
    ck_assert_str_eq(lines.bytes, "{\"id\":42,\"event\":\"iteration\",\"iteration\":0}\n");
    finish("{\"u\":[1]}");
    ck_assert(event_log_take(&events, &lines));
    ck_assert_str_eq(lines.bytes, "{\"id\":43,\"event\":\"state\",\"state\":\"finished\"}\n"
                                  "{\"id\":44,\"event\":\"result\",\"result\":{\"u\":[1]}}\n");
}
END_TEST

START_TEST(an_unread_log_stops_growing_but_keeps_its_points_and_result)
{
    for (int i = 0; i < 500000; i++)
        add(ITERATION);
    add(POINT);
    finish("{}");
    event_log_take(&events, &lines);
    ck_assert_uint_lt(lines.length, EVENT_LOG_UNREAD_BYTES + 1000);
    ck_assert_ptr_nonnull(strstr(lines.bytes, "{\"id\":500001,\"event\":\"point\""));
    ck_assert_int_eq(event_unwrap_outcome(&lines), 200);
    ck_assert_str_eq(lines.bytes, "{}");
}
END_TEST

START_TEST(iterations_come_again_once_the_budget_is_paid_back)
{
    memory.limit = strlen(ITERATION);
    add(ITERATION);
    add(ITERATION);
    event_log_take(&events, &lines);
    ck_assert_str_eq(lines.bytes, "{\"id\":1,\"event\":\"iteration\",\"iteration\":0}\n");
    add(ITERATION);
    event_log_take(&events, &lines);
    ck_assert_str_eq(lines.bytes, "{\"id\":3,\"event\":\"iteration\",\"iteration\":0}\n");
}
END_TEST

static void count_call(void *calls)
{
    ++*(int *)calls;
}

START_TEST(the_listener_hears_once_of_each_batch)
{
    int calls = 0;
    event_log_listen(&events, count_call, &calls);
    add(ITERATION);
    add(ITERATION);
    ck_assert_int_eq(calls, 1);
    event_log_take(&events, &lines);
    finish("{}");
    ck_assert_int_eq(calls, 2);
}
END_TEST

START_TEST(a_failure_unwraps_to_its_problem_and_status)
{
    struct refusal refusal;
    refuse(&refusal, 413, "", "a detail that quotes \"status\":200");
    event_log_fail(&events, &refusal);
    ck_assert(event_log_take(&events, &lines));
    ck_assert_int_eq(event_unwrap_outcome(&lines), 413);
    struct text problem = {0};
    refusal_write(&refusal, &problem);
    ck_assert_str_eq(lines.bytes, problem.bytes);
    text_free(&problem);
}
END_TEST

START_TEST(an_open_log_has_no_outcome)
{
    ck_assert_int_eq(event_unwrap_outcome(&lines), 0);
    add(POINT);
    event_log_take(&events, &lines);
    ck_assert_int_eq(event_unwrap_outcome(&lines), 0);
}
END_TEST

SUITE(event_log)
{
    tcase_add_checked_fixture(tests, set_up, tear_down);
    tcase_add_test(tests, ids_go_on_from_the_last_stored_one);
    tcase_add_test(tests, an_unread_log_stops_growing_but_keeps_its_points_and_result);
    tcase_add_test(tests, iterations_come_again_once_the_budget_is_paid_back);
    tcase_add_test(tests, the_listener_hears_once_of_each_batch);
    tcase_add_test(tests, a_failure_unwraps_to_its_problem_and_status);
    tcase_add_test(tests, an_open_log_has_no_outcome);
}
