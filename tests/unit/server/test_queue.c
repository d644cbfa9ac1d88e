/* Room for two waiting jobs, on each kind of store. */
#include <string.h>

#include "server/base/clock.h"
#include "server/jobs/slots.h"
#include "tests/unit/server/stores.h"

static const char JOB[] = "{\"problem\": {\"type\": \"inverse\", \"K\": [[1]], \"f\": [3]},"
                          " \"penalty\": {\"w\": 1}}";
/* It creeps along a narrow valley, towards an objective that it cannot reach. */
static const char ENDLESS[] =
    "{\"problem\": {\"type\": \"inverse\", \"K\": [[1, 1], [0, 1e-7]], \"f\": [0, 1]},"
    " \"penalty\": {\"w\": 1e-30}, \"method\": \"fista\", \"tolerances\": {\"objective\": -1},"
    " \"limits\": {\"iterations\": 1e15}}";

static struct queue *queue;
static struct datasets *datasets;
static struct budget memory;

static void ignore_news(void *context, const char *id)
{
    (void)context;
    (void)id;
}

static void start_queue(size_t workers)
{
    datasets = datasets_create(store, &memory, 1 << 30);
    const struct queue_settings settings = {
        .workers = workers,
        .limit = 2,
        .max_job_memory = 1 << 30,
        .memory = &memory,
        .store = store,
        .datasets = datasets,
        .announcer.announce = ignore_news,
    };
    queue = queue_start(&settings, &refusal);
    ASSERT_DONE(queue);
}

static void set_up(void)
{
    memory.limit = 1 << 30;
}

static void tear_down(void)
{
    queue_free(queue);
    datasets_free(datasets);
    ck_assert_uint_eq(memory.used, 0);
}

/* Its state is JOB_FAILED if it was refused. */
static struct job_record submit_stored(const char *job)
{
    struct job_record record;
    struct text body = {0};
    text_add(&body, job);
    if (!queue_store(queue, "", NULL, &body, &record, &refusal))
        record.state = JOB_FAILED;
    return record;
}

static struct task *submit_unstored(void)
{
    struct task *task = queue_admit(queue, "", &refusal);
    ASSERT_DONE(task);
    struct text body = {0};
    text_add(&body, JOB);
    if (queue_solve(task, &body, false, &refusal))
        return task;
    queue_release(task);
    return NULL;
}

static struct job_record found(struct job_record job)
{
    struct job_record now;
    ASSERT_DONE(store_find(store, "", job.id, &now, &refusal));
    return now;
}

static enum job_state final_state(struct job_record job)
{
    while (!job_state_is_final(found(job).state))
        clock_sleep(0.005);
    return found(job).state;
}

static void await_solving(struct job_record job)
{
    while (found(job).last_event < 2)
        clock_sleep(0.005);
}

static void cancel(struct job_record job)
{
    ASSERT_DONE(queue_cancel(queue, "", job.id, &refusal));
    ck_assert_int_eq(final_state(job), JOB_CANCELLED);
}

START_TEST(the_limit_counts_waiting_jobs_of_both_kinds)
{
    start_queue(1);
    struct job_record blocker = submit_stored(ENDLESS), stored = submit_stored(JOB);
    struct task *unstored = submit_unstored();
    ASSERT_REFUSED(submit_stored(JOB).state == JOB_QUEUED, 429);
    ASSERT_REFUSED(submit_unstored(), 429);
    queue_release(unstored);
    ck_assert_int_eq(submit_stored(JOB).state, JOB_QUEUED);
    cancel(blocker);
    ck_assert_int_eq(final_state(stored), JOB_FINISHED);
}
END_TEST

START_TEST(a_waiting_job_is_cancelled_without_a_worker_and_frees_its_place)
{
    start_queue(1);
    submit_stored(ENDLESS);
    struct job_record first = submit_stored(JOB);
    submit_stored(JOB);
    cancel(first);
    ck_assert_int_eq(submit_stored(JOB).state, JOB_QUEUED);
}
END_TEST

START_TEST(only_an_unstored_job_needs_memory_to_wait)
{
    memory.limit = 1;
    start_queue(1);
    submit_stored(ENDLESS);
    ASSERT_REFUSED(submit_unstored(), 429);
    ck_assert_int_eq(submit_stored(JOB).state, JOB_QUEUED);
}
END_TEST

START_TEST(a_job_that_waits_out_a_pause_needs_memory_although_workers_are_idle)
{
    memory.limit = 1;
    start_queue(3);
    await_solving(submit_stored(ENDLESS));
    submit_stored(JOB);
    while (slots_are_free(queue))
        clock_sleep(0.005);
    ASSERT_REFUSED(submit_unstored(), 429);
    ck_assert_ptr_nonnull(strstr(refusal.detail, "--max-memory"));
}
END_TEST

START_TEST(a_stored_body_is_not_read_until_there_is_memory_for_it)
{
    memory.limit = 8 << 20;
    start_queue(2);
    struct job_record blocker = submit_stored(ENDLESS);
    await_solving(blocker);
    struct text body = {0};
    for (text_add(&body, JOB); body.length < memory.limit;)
        text_add(&body, "                                ");
    struct job_record large = stores_add("", body.bytes);
    text_free(&body);
    while (found(large).state == JOB_QUEUED)
        clock_sleep(0.005);
    clock_sleep(0.2);
    ck_assert_int_eq(found(large).last_event, 1);
    cancel(blocker);
    ck_assert_int_eq(final_state(large), JOB_FINISHED);
}
END_TEST

START_TEST(a_result_is_kept_until_the_store_takes_it)
{
    struct job_record job = stores_add("", JOB);
    stores_run("ALTER TABLE events RENAME TO elsewhere");
    start_queue(1);
    while (found(job).state == JOB_QUEUED || queue_count(queue).running)
        clock_sleep(0.005);
    clock_sleep(0.05);
    ck_assert_int_eq(found(job).state, JOB_RUNNING);
    stores_run("ALTER TABLE elsewhere RENAME TO events");
    ck_assert_int_eq(final_state(job), JOB_FINISHED);
    struct text result = {0};
    ASSERT_DONE(store_read_result(store, "", job.id, &result, &refusal));
    ck_assert_ptr_nonnull(strstr(result.bytes, "\"converged\""));
    ck_assert_int_eq(stores_number("SELECT attempt FROM jobs"), 1);
    text_free(&result);
}
END_TEST

START_TEST(results_that_the_store_refuses_do_not_hold_up_unstored_jobs)
{
    for (int i = 0; i < 3; i++)
        stores_add("", JOB);
    stores_run("ALTER TABLE events RENAME TO elsewhere");
    start_queue(1);
    while (stores_number("SELECT count(*) FROM jobs WHERE state = 'running'") < 2)
        clock_sleep(0.005);
    struct task *unstored = submit_unstored();
    ASSERT_DONE(unstored);
    struct text lines = {0};
    while (!event_log_take(queue_log(unstored), &lines))
        clock_sleep(0.005);
    ck_assert_int_eq(event_unwrap_outcome(&lines), 200);
    text_free(&lines);
    queue_release(unstored);
}
END_TEST

START_TEST(stored_jobs_go_on_at_the_next_start_even_past_the_limit)
{
    struct job_record jobs[6];
    for (int i = 0; i < 6; i++)
        jobs[i] = stores_add("", JOB);
    start_queue(1);
    for (int i = 0; i < 6; i++)
        ck_assert_int_eq(final_state(jobs[i]), JOB_FINISHED);
    queue_stop(queue);
    ASSERT_REFUSED(queue_admit(queue, "", &refusal), 503);
}
END_TEST

START_TEST(a_job_fails_once_three_daemons_have_died_on_it)
{
    struct job_record job = stores_add("", JOB);
    for (int deaths = 0; deaths < _i; deaths++) {
        struct claim claim;
        ASSERT_DONE(store_claim(store, &claim, &(bool){false}, &refusal));
        ASSERT_DONE(store_begin_trial(store, &claim, &refusal));
        stores_crash();
    }
    start_queue(1);
    ck_assert_int_eq(final_state(job), _i < 3 ? JOB_FINISHED : JOB_FAILED);
}
END_TEST

STORE_SUITE(queue)
{
    tcase_add_checked_fixture(tests, set_up, tear_down);
    tcase_add_test(tests, the_limit_counts_waiting_jobs_of_both_kinds);
    tcase_add_test(tests, a_waiting_job_is_cancelled_without_a_worker_and_frees_its_place);
    tcase_add_test(tests, only_an_unstored_job_needs_memory_to_wait);
    tcase_add_test(tests, a_job_that_waits_out_a_pause_needs_memory_although_workers_are_idle);
    tcase_add_test(tests, a_stored_body_is_not_read_until_there_is_memory_for_it);
    tcase_add_test(tests, a_result_is_kept_until_the_store_takes_it);
    tcase_add_test(tests, results_that_the_store_refuses_do_not_hold_up_unstored_jobs);
    tcase_add_test(tests, stored_jobs_go_on_at_the_next_start_even_past_the_limit);
    tcase_add_loop_test(tests, a_job_fails_once_three_daemons_have_died_on_it, 2, 4);
}
