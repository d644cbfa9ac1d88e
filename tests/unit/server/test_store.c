/* What every store promises of jobs. */
#include <string.h>

#include "tests/unit/server/stores.h"

static struct job_record job; /* ana's, and the only one at the start */
static struct claim claim;
static struct text text, start;

static void set_up(void)
{
    job = stores_add("ana", "{}");
}

static void tear_down(void)
{
    text_free(&text);
    text_free(&start);
}

static struct claim claim_next(void)
{
    struct claim next;
    ASSERT_DONE(store_claim(store, &next, &(bool){false}, &refusal));
    return next;
}

static bool record_state(struct claim *holder, int64_t id, enum job_state state)
{
    text_free(&text);
    event_write_state(&text, id, state);
    return store_record(store, holder, &text, state, &refusal);
}

static struct job_record found(void)
{
    struct job_record record;
    ASSERT_DONE(store_find(store, "ana", job.id, &record, &refusal));
    return record;
}

static const char *events_after(int64_t after)
{
    text_free(&text);
    ASSERT_DONE(store_read_events(store, "ana", job.id, after, &text, &job, &refusal));
    return text.bytes;
}

static void fill(struct text *bytes, size_t length)
{
    for (size_t i = 0; i < length; i++)
        text_append(bytes, &(char){(char)(i % 251)}, 1);
}

START_TEST(an_added_job_is_queued_and_has_said_so)
{
    stores_reopen(0);
    ck_assert_int_eq(found().state, JOB_QUEUED);
    ck_assert_int_eq(found().created, job.created);
    ck_assert_int_eq(found().started, 0);
    ck_assert_str_eq(events_after(0), "{\"id\":1,\"event\":\"state\",\"state\":\"queued\"}\n");
}
END_TEST

static const size_t lengths[] = {8, (1 << 20) - 1, 1 << 20, (1 << 20) + 1, 3 << 20};

START_TEST(a_body_and_its_start_come_back_byte_for_byte)
{
    struct text content = {0};
    fill(&content, lengths[_i]);
    const struct submission submission = {.owner = "ana", .content = &content, .start_length = 7};
    ASSERT_DONE(store_add(store, &submission, &job, &claim, &refusal));
    ASSERT_DONE(store_read_job(store, &claim, &text, &start, &refusal));
    ck_assert_uint_eq(text.length, content.length - 7);
    ck_assert(memcmp(text.bytes, content.bytes, text.length) == 0 && !text.bytes[text.length]);
    ck_assert_uint_eq(start.length, 7);
    ck_assert_mem_eq(start.bytes, content.bytes + text.length, 7);
    text_free(&content);
}
END_TEST

START_TEST(a_job_has_one_claim_at_a_time_and_a_live_one_is_not_taken)
{
    claim = claim_next();
    ck_assert_str_eq(claim.id, job.id);
    ck_assert_str_eq(claim.owner, "ana");
    ck_assert_int_eq(claim.attempt, 1);
    ASSERT_DONE(store_patrol(store, &(int64_t){0}, &refusal));
    ck_assert_int_eq(found().state, JOB_RUNNING);
    ck_assert_int_eq(claim_next().number, 0);
}
END_TEST

START_TEST(a_lapsed_claim_cannot_write_over_its_successor)
{
    claim = claim_next();
    ASSERT_DONE(record_state(&claim, 2, JOB_RUNNING));
    stores_crash();
    struct claim successor = claim_next();
    ck_assert_int_eq(successor.attempt, 2);
    ck_assert_int_eq(successor.lapses, 1);
    ck_assert_int_eq(successor.last_event, 2);
    ASSERT_REFUSED(record_state(&claim, 3, JOB_FAILED), STORE_NOT_FOUND);
    ASSERT_DONE(record_state(&successor, 3, JOB_FINISHED));
    ASSERT_REFUSED(record_state(&successor, 4, JOB_FAILED), STORE_NOT_FOUND);
    ck_assert_int_eq(found().state, JOB_FINISHED);
    ck_assert_str_eq(events_after(2), "{\"id\":3,\"event\":\"state\",\"state\":\"finished\"}\n");
}
END_TEST

START_TEST(a_write_whose_answer_was_lost_can_be_repeated)
{
    claim = claim_next();
    const enum job_state states[] = {JOB_RUNNING, JOB_FINISHED};
    for (int i = 0; i < 2; i++) {
        struct claim before = claim;
        ASSERT_DONE(record_state(&before, 2 + i, states[i]));
        ASSERT_DONE(record_state(&claim, 2 + i, states[i]));
    }
    ck_assert_str_eq(events_after(1), "{\"id\":2,\"event\":\"state\",\"state\":\"running\"}\n"
                                      "{\"id\":3,\"event\":\"state\",\"state\":\"finished\"}\n");
}
END_TEST

START_TEST(a_claim_given_back_is_no_lapse_and_a_cancel_is_remembered)
{
    claim = claim_next();
    struct claim none;
    ASSERT_DONE(store_cancel(store, "ana", job.id, &none, &refusal));
    ck_assert_int_eq(none.number, 0);
    ASSERT_DONE(record_state(&claim, 2, JOB_QUEUED));
    ck_assert(claim.cancel_requested);
    stores_crash();
    claim = claim_next();
    ck_assert_int_eq(claim.lapses, 0);
    ck_assert(claim.cancel_requested);
}
END_TEST

START_TEST(a_daemon_that_was_only_slow_is_no_lapse)
{
    claim = claim_next();
    stores_crash();
    ASSERT_REFUSED(record_state(&claim, 2, JOB_RUNNING), STORE_NOT_FOUND);
    ck_assert_int_eq(claim_next().lapses, 0);
}
END_TEST

START_TEST(the_last_lapse_counts_only_on_trial)
{
    for (int deaths = 0; deaths < 5; deaths++) {
        claim_next();
        stores_crash();
    }
    claim = claim_next();
    ck_assert_int_eq(claim.lapses, MOST_LAPSES - 1);
    ASSERT_DONE(store_begin_trial(store, &claim, &refusal));
    stores_crash();
    ck_assert_int_eq(claim_next().lapses, MOST_LAPSES);
}
END_TEST

START_TEST(a_write_that_fails_changes_nothing)
{
    claim = claim_next();
    stores_run("ALTER TABLE events RENAME TO elsewhere");
    ASSERT_REFUSED(record_state(&claim, 2, JOB_FINISHED), STORE_FAILED);
    stores_run("ALTER TABLE elsewhere RENAME TO events");
    ck_assert_int_eq(found().state, JOB_RUNNING);
    ck_assert_int_eq(found().last_event, 1);
    ASSERT_DONE(record_state(&claim, 2, JOB_FINISHED));
}
END_TEST

START_TEST(a_full_disk_is_named_and_leaves_no_part_of_the_job)
{
    stores_run(stores_is_postgres() ? "CREATE FUNCTION is_full() RETURNS trigger LANGUAGE plpgsql"
                                      " AS 'BEGIN RAISE disk_full; END';"
                                      "CREATE TRIGGER is_full BEFORE INSERT ON bodies FOR EACH ROW"
                                      " WHEN (NEW.start > 0) EXECUTE FUNCTION is_full()"
                                    : "PRAGMA max_page_count = 120");
    fill(&text, 3 << 20);
    const struct submission submission = {.owner = "ana", .content = &text, .room.places = 9};
    ASSERT_REFUSED(store_add(store, &submission, &(struct job_record){0}, NULL, &refusal),
                   STORE_FULL);
    ck_assert_ptr_nonnull(strstr(refusal.detail, "make room on its disk"));
    ck_assert_int_eq(stores_number("SELECT count(*) FROM bodies"), 1);
    ck_assert_str_eq(claim_next().id, job.id);
}
END_TEST

START_TEST(pages_give_each_event_once_and_resume_anywhere)
{
    enum { LAST = 10000 };
    claim = claim_next();
    for (int id = 2; id <= LAST; id++)
        event_write_state(&text, id, JOB_RUNNING);
    ASSERT_DONE(store_record(store, &claim, &text, JOB_RUNNING, &refusal));
    int pages = 0;
    for (int64_t after = 0; after < LAST; pages++) {
        ck_assert_ptr_nonnull(events_after(after));
        for (struct event event = {0}; event_next(&text, &event);)
            ck_assert_int_eq(event.id, ++after);
    }
    ck_assert_int_gt(pages, 1);
    for (int64_t after = 0; after < LAST; after += 333)
        ck_assert_int_eq(event_id(events_after(after)), after + 1);
}
END_TEST

START_TEST(an_owner_s_jobs_are_claimed_in_the_order_they_came)
{
    struct job_record later[3];
    for (int i = 0; i < 3; i++)
        later[i] = stores_add("ana", "{}");
    claim_next();
    stores_crash();
    ck_assert_str_eq(claim_next().id, job.id);
    for (int i = 0; i < 3; i++)
        ck_assert_str_eq(claim_next().id, later[i].id);
}
END_TEST

START_TEST(one_owner_s_thousand_jobs_do_not_starve_another_s_one)
{
    for (int i = 1; i < 1000; i++)
        stores_add("ana", "{}");
    claim_next();
    stores_add("ben", "{}");
    int ahead = 0;
    while (strcmp(claim_next().owner, "ana") == 0)
        ahead++;
    ck_assert_int_le(ahead, 2);
}
END_TEST

START_TEST(owners_who_keep_coming_back_do_not_starve_one_who_waits)
{
    for (int i = 1; i < 20; i++)
        stores_add("ana", "{}");
    stores_add("ben", "{}");
    stores_add("cy", "{}");
    int served = 0;
    for (int i = 0; i < 30; i++) {
        claim = claim_next();
        if (strcmp(claim.owner, "ana") == 0)
            served++;
        else
            stores_add(claim.owner, "{}");
    }
    ck_assert_int_ge(served, 10);
    ck_assert_int_le(served, 15);
}
END_TEST

START_TEST(a_full_queue_keeps_a_place_for_an_owner_who_has_none)
{
    text_add(&text, "{}");
    struct submission submission = {.owner = "ana", .content = &text, .room = {1, .spare = true}};
    ASSERT_REFUSED(store_add(store, &submission, &job, NULL, &refusal), STORE_NO_ROOM);
    submission.owner = "ben";
    ASSERT_DONE(store_add(store, &submission, &job, NULL, &refusal));
    ASSERT_REFUSED(store_add(store, &submission, &job, NULL, &refusal), STORE_NO_ROOM);
    ck_assert_int_eq(stores_number("SELECT count(*) FROM jobs"), 2);
}
END_TEST

START_TEST(a_key_belongs_to_one_owner_and_one_body_until_its_job_is_erased)
{
    fill(&text, _i ? 2 << 20 : 2);
    struct submission submission = {"ana", store_make_receipt("key", &text), &text,
                                    .room.places = 9};
    struct job_record first, again;
    ASSERT_DONE(store_add(store, &submission, &first, NULL, &refusal));
    ASSERT_DONE(store_add(store, &submission, &again, &claim, &refusal));
    ck_assert_str_eq(again.id, first.id);
    ck_assert_int_eq(claim.number, 0);
    text_add(&text, " ");
    submission.receipt = store_make_receipt("key", &text);
    ASSERT_REFUSED(store_add(store, &submission, &again, NULL, &refusal), 422);
    ck_assert_int_eq(stores_number("SELECT count(*) FROM jobs"), 2);
    ASSERT_DONE(store_find_receipt(store, "ben", &submission.receipt, &again, &refusal));
    ck_assert_str_eq(again.id, "");
    ASSERT_DONE(store_erase(store, "ana", first.id, &refusal));
    ASSERT_DONE(store_add(store, &submission, &again, NULL, &refusal));
    ck_assert_str_ne(again.id, first.id);
}
END_TEST

START_TEST(a_list_has_its_owner_s_jobs_newest_first_and_no_empty_last_page)
{
    struct job_record added[4] = {job}, listed[2];
    for (int i = 1; i < 4; i++) {
        stores_add("ben", "{}");
        added[i] = stores_add("ana", "{}");
    }
    claim_next();
    struct page page = {.limit = 2};
    for (int newest = 3; newest > 0; newest -= 2) {
        ASSERT_DONE(store_list(store, "ana", NULL, &page, listed, &refusal));
        ck_assert_uint_eq(page.count, 2);
        ck_assert_str_eq(listed[0].id, added[newest].id);
        ck_assert_str_eq(listed[1].id, added[newest - 1].id);
    }
    ck_assert_int_eq(page.cursor, 0);
    ASSERT_DONE(store_list(store, "ana", &(enum job_state){JOB_RUNNING}, &page, listed, &refusal));
    ck_assert_uint_eq(page.count, 1);
    ck_assert_str_eq(listed[0].id, job.id);
}
END_TEST

START_TEST(another_owner_or_a_malformed_id_finds_nothing)
{
    const char *owner = _i ? "ana" : "ben", *id = _i ? "\xff' OR ''='" : job.id;
    struct job_record record;
    ASSERT_REFUSED(store_find(store, owner, id, &record, &refusal), STORE_NOT_FOUND);
    ASSERT_REFUSED(store_read_events(store, owner, id, 0, &text, &record, &refusal),
                   STORE_NOT_FOUND);
    ASSERT_REFUSED(store_read_result(store, owner, id, &text, &refusal), STORE_NOT_FOUND);
    ASSERT_REFUSED(store_cancel(store, owner, id, &claim, &refusal), STORE_NOT_FOUND);
    ASSERT_REFUSED(store_erase(store, owner, id, &refusal), STORE_NOT_FOUND);
    claim = claim_next();
    ck_assert(claim.number && !claim.cancel_requested);
}
END_TEST

START_TEST(an_erased_job_is_gone_even_for_its_claim)
{
    claim = claim_next();
    ASSERT_DONE(store_erase(store, "ana", job.id, &refusal));
    ASSERT_REFUSED(store_read_job(store, &claim, &text, &start, &refusal), STORE_NOT_FOUND);
    ASSERT_REFUSED(store_erase(store, "ana", job.id, &refusal), STORE_NOT_FOUND);
    ASSERT_REFUSED(record_state(&claim, 2, JOB_FINISHED), STORE_NOT_FOUND);
    ck_assert_int_eq(stores_number("SELECT (SELECT count(*) FROM jobs)"
                                   " + (SELECT count(*) FROM bodies)"
                                   " + (SELECT count(*) FROM events)"),
                     0);
}
END_TEST

START_TEST(retention_takes_only_jobs_that_ended_long_ago)
{
    struct job_record recent = stores_add("ana", "{}");
    stores_add("ana", "{}");
    for (int i = 0; i < 2; i++) {
        claim = claim_next();
        ASSERT_DONE(record_state(&claim, 2, JOB_FINISHED));
    }
    stores_run("UPDATE jobs SET created = 1; UPDATE jobs SET ended = 2 WHERE number = 1");
    ASSERT_DONE(store_sweep(store, &(bool){false}, &refusal));
    ck_assert_int_eq(found().state, JOB_FINISHED);
    stores_reopen(3600);
    ASSERT_DONE(store_sweep(store, &(bool){false}, &refusal));
    ASSERT_REFUSED(store_find(store, "ana", job.id, &job, &refusal), STORE_NOT_FOUND);
    ASSERT_DONE(store_find(store, "ana", recent.id, &job, &refusal));
    ck_assert_int_eq(stores_number("SELECT count(*) FROM bodies"), 2);
}
END_TEST

START_TEST(a_half_written_job_is_swept_once_its_writer_is_dead)
{
    claim_next();
    stores_run("UPDATE jobs SET state = 'hidden'");
    ASSERT_DONE(store_sweep(store, &(bool){false}, &refusal));
    ck_assert_int_eq(stores_number("SELECT count(*) FROM jobs"), 1);
    stores_crash();
    ASSERT_DONE(store_sweep(store, &(bool){false}, &refusal));
    ck_assert_int_eq(stores_number("SELECT count(*) FROM jobs"), 0);
}
END_TEST

STORE_SUITE(store)
{
    tcase_add_checked_fixture(tests, set_up, tear_down);
    tcase_add_test(tests, an_added_job_is_queued_and_has_said_so);
    tcase_add_loop_test(tests, a_body_and_its_start_come_back_byte_for_byte, 0,
                        sizeof lengths / sizeof *lengths);
    tcase_add_test(tests, a_job_has_one_claim_at_a_time_and_a_live_one_is_not_taken);
    tcase_add_test(tests, a_lapsed_claim_cannot_write_over_its_successor);
    tcase_add_test(tests, a_write_whose_answer_was_lost_can_be_repeated);
    tcase_add_test(tests, a_claim_given_back_is_no_lapse_and_a_cancel_is_remembered);
    tcase_add_test(tests, a_daemon_that_was_only_slow_is_no_lapse);
    tcase_add_test(tests, the_last_lapse_counts_only_on_trial);
    tcase_add_test(tests, a_write_that_fails_changes_nothing);
    tcase_add_test(tests, a_full_disk_is_named_and_leaves_no_part_of_the_job);
    tcase_add_test(tests, pages_give_each_event_once_and_resume_anywhere);
    tcase_add_test(tests, an_owner_s_jobs_are_claimed_in_the_order_they_came);
    tcase_add_test(tests, one_owner_s_thousand_jobs_do_not_starve_another_s_one);
    tcase_add_test(tests, owners_who_keep_coming_back_do_not_starve_one_who_waits);
    tcase_add_test(tests, a_full_queue_keeps_a_place_for_an_owner_who_has_none);
    tcase_add_loop_test(tests, a_key_belongs_to_one_owner_and_one_body_until_its_job_is_erased, 0,
                        2);
    tcase_add_test(tests, a_list_has_its_owner_s_jobs_newest_first_and_no_empty_last_page);
    tcase_add_loop_test(tests, another_owner_or_a_malformed_id_finds_nothing, 0, 2);
    tcase_add_test(tests, an_erased_job_is_gone_even_for_its_claim);
    tcase_add_test(tests, retention_takes_only_jobs_that_ended_long_ago);
    tcase_add_test(tests, a_half_written_job_is_swept_once_its_writer_is_dead);
}
