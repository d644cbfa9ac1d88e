/* What every store promises, through its interface alone. */
#include <stdlib.h>
#include <string.h>

#include "tests/unit/server/scratch.h"
#include "tests/unit/suite.h"

static struct store *store;
static struct job_record job;
static struct claim claim;
static struct refusal refusal;
static struct text text;

static void set_up(void)
{
    scratch_enter();
    store = scratch_open_store();
    ck_assert(store->add(store, "{}", 2, &job, &refusal));
}

static void tear_down(void)
{
    text_free(&text);
    store->close(store);
    scratch_leave();
}

static void reopen(void)
{
    store->close(store);
    store = scratch_open_store();
}

static bool record_state(const struct claim *holder, int64_t id, enum job_state state)
{
    text_free(&text);
    event_write_state(&text, id, state);
    return store->record(store, holder, &text, state, &refusal);
}

static struct job_record found(void)
{
    struct job_record record;
    ck_assert(store->find(store, job.id, &record, &refusal));
    return record;
}

START_TEST(an_added_job_is_queued_and_has_said_so)
{
    reopen();
    struct job_record record;
    ck_assert(store->read_events(store, job.id, 0, &text, &record, &refusal));
    ck_assert_str_eq(text.bytes, "{\"id\":1,\"event\":\"state\",\"state\":\"queued\"}\n");
    ck_assert_int_eq(record.state, JOB_QUEUED);
    ck_assert_int_eq(record.created, job.created);
    ck_assert_int_eq(record.started, 0);
}
END_TEST

static const size_t body_lengths[] = {1, (1 << 20) - 1, 1 << 20, (1 << 20) + 1, 3 << 20};

START_TEST(a_body_comes_back_byte_for_byte)
{
    size_t length = body_lengths[_i];
    char *body = malloc(length);
    for (size_t i = 0; i < length; i++)
        body[i] = (char)(i % 251);
    ck_assert(store->add(store, body, length, &job, &refusal));
    ck_assert(store->read_body(store, job.id, &text, &refusal));
    ck_assert_uint_eq(text.length, length);
    ck_assert(memcmp(text.bytes, body, length) == 0);
    free(body);
}
END_TEST

START_TEST(a_job_has_one_claim_at_a_time)
{
    ck_assert(store->claim(store, job.id, &claim, &refusal));
    ck_assert_int_eq(claim.attempt, 1);
    ck_assert_int_eq(found().state, JOB_RUNNING);
    ck_assert(!store->claim(store, job.id, &claim, &refusal));
    ck_assert_int_eq(refusal.status, STORE_NO_SUCH_JOB);
}
END_TEST

START_TEST(a_lapsed_claim_cannot_write_over_its_successor)
{
    struct claim successor;
    ck_assert(store->claim(store, job.id, &claim, &refusal));
    ck_assert(record_state(&claim, 2, JOB_RUNNING));
    reopen();
    ck_assert(store->claim(store, job.id, &successor, &refusal));
    ck_assert_int_eq(successor.attempt, 2);
    ck_assert_int_eq(successor.lapses, 1);
    ck_assert_int_eq(successor.last_event, 2);
    ck_assert(!record_state(&claim, 3, JOB_FAILED));
    ck_assert(record_state(&successor, 3, JOB_FINISHED));
    ck_assert(!record_state(&successor, 4, JOB_FAILED));
    ck_assert_int_eq(found().state, JOB_FINISHED);
    ck_assert_int_eq(found().last_event, 3);
}
END_TEST

START_TEST(a_claim_given_back_is_no_lapse_and_a_cancel_is_remembered)
{
    ck_assert(store->claim(store, job.id, &claim, &refusal));
    ck_assert(!claim.cancel_requested);
    ck_assert(store->request_cancel(store, job.id, &refusal));
    ck_assert(record_state(&claim, 2, JOB_QUEUED));
    reopen();
    ck_assert(store->claim(store, job.id, &claim, &refusal));
    ck_assert_int_eq(claim.lapses, 0);
    ck_assert(claim.cancel_requested);
}
END_TEST

START_TEST(a_write_that_fails_changes_nothing)
{
    ck_assert(store->claim(store, job.id, &claim, &refusal));
    ck_assert(!record_state(&claim, 1, JOB_FINISHED)); /* that id is taken */
    ck_assert_int_eq(refusal.status, 500);
    ck_assert_int_eq(found().state, JOB_RUNNING);
    ck_assert(record_state(&claim, 2, JOB_FINISHED));
}
END_TEST

START_TEST(pages_give_each_event_once_and_in_order)
{
    enum { LAST = 10000 };
    ck_assert(store->claim(store, job.id, &claim, &refusal));
    for (int id = 2; id <= LAST; id++)
        event_write_state(&text, id, JOB_RUNNING);
    ck_assert(store->record(store, &claim, &text, JOB_RUNNING, &refusal));
    int pages = 0;
    for (int64_t after = 0; after < LAST; pages++) {
        text_free(&text);
        ck_assert(store->read_events(store, job.id, after, &text, &job, &refusal));
        ck_assert_uint_gt(text.length, 0);
        for (struct event event = {0}; event_next(&text, &event);)
            ck_assert_int_eq(event.id, ++after);
    }
    ck_assert_int_gt(pages, 1);
}
END_TEST

START_TEST(queued_jobs_are_listed_oldest_first)
{
    struct job_record later[3];
    for (int i = 0; i < 3; i++)
        ck_assert(store->add(store, "{}", 2, &later[i], &refusal));
    ck_assert(store->claim(store, later[1].id, &claim, &refusal));
    ck_assert(store->list_queued(store, &text, &refusal));
    ck_assert_uint_eq(text.length, 3 * JOB_ID_SIZE);
    ck_assert_str_eq(text.bytes, job.id);
    ck_assert_str_eq(text.bytes + JOB_ID_SIZE, later[0].id);
    ck_assert_str_eq(text.bytes + 2 * JOB_ID_SIZE, later[2].id);
}
END_TEST

START_TEST(an_erased_job_is_gone_even_for_its_claim)
{
    ck_assert(store->claim(store, job.id, &claim, &refusal));
    ck_assert(store->erase(store, job.id, &refusal));
    ck_assert(!store->read_body(store, job.id, &text, &refusal));
    ck_assert(!store->request_cancel(store, job.id, &refusal));
    ck_assert(!store->erase(store, job.id, &refusal));
    ck_assert(!record_state(&claim, 2, JOB_FINISHED));
    ck_assert_int_eq(refusal.status, STORE_NO_SUCH_JOB);
}
END_TEST

SUITE(store)
{
    tcase_add_checked_fixture(tests, set_up, tear_down);
    tcase_add_test(tests, an_added_job_is_queued_and_has_said_so);
    tcase_add_loop_test(tests, a_body_comes_back_byte_for_byte, 0,
                        sizeof body_lengths / sizeof *body_lengths);
    tcase_add_test(tests, a_job_has_one_claim_at_a_time);
    tcase_add_test(tests, a_lapsed_claim_cannot_write_over_its_successor);
    tcase_add_test(tests, a_claim_given_back_is_no_lapse_and_a_cancel_is_remembered);
    tcase_add_test(tests, a_write_that_fails_changes_nothing);
    tcase_add_test(tests, pages_give_each_event_once_and_in_order);
    tcase_add_test(tests, queued_jobs_are_listed_oldest_first);
    tcase_add_test(tests, an_erased_job_is_gone_even_for_its_claim);
}
