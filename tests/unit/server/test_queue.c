/* One worker and room for two jobs, on a real store whose calls the tests can hold up or fail. */
#include <string.h>

#include "server/base/clock.h"
#include "server/jobs/queue.h"
#include "tests/unit/server/scratch.h"
#include "tests/unit/suite.h"

static const char JOB[] = "{\"problem\": {\"type\": \"inverse\", \"K\": [[1]], \"f\": [3]},"
                          " \"penalty\": {\"w\": 1}}";

static struct store *store, real;
static struct queue *queue;
static struct budget memory;
static struct refusal refusal;
static atomic_bool holding, held; /* of the next claim */
static atomic_int failures_left;  /* of writes that end a job */

static bool claim_when_let(struct store *self, const char *id, struct claim *claim,
                           struct refusal *why)
{
    if (atomic_exchange(&holding, false))
        for (held = true; held;)
            clock_sleep(0.001);
    return real.claim(self, id, claim, why);
}

static bool record_unless_full(struct store *self, const struct claim *claim,
                               const struct text *lines, enum job_state state, struct refusal *why)
{
    if (job_state_is_final(state) && failures_left-- > 0)
        return refuse(why, 507, "", "the disk is full");
    return real.record(self, claim, lines, state, why);
}

static void ignore_news(void *context, const char *id)
{
    (void)context;
    (void)id;
}

static void start_queue(void)
{
    store = scratch_open_store();
    real = *store;
    store->claim = claim_when_let;
    store->record = record_unless_full;
    const struct queue_settings settings = {
        .workers = 1,
        .limit = 2,
        .max_job_memory = 1 << 30,
        .memory = &memory,
        .store = store,
        .announcer.announce = ignore_news,
    };
    queue = queue_start(&settings, &refusal);
    ck_assert_ptr_nonnull(queue);
}

static void end_queue(void)
{
    held = false;
    queue_free(queue);
    store->close(store);
}

static void set_up(void)
{
    scratch_enter();
    memory.limit = 1 << 30;
    start_queue();
}

static void tear_down(void)
{
    end_queue();
    scratch_leave();
    ck_assert_uint_eq(memory.used, 0);
}

/* Its state is JOB_FAILED if it was refused. */
static struct job_record submit_stored(void)
{
    struct job_record record = {.state = JOB_FAILED};
    struct task *task = queue_admit(queue, &refusal);
    struct text body = {0};
    if (task) {
        text_add(&body, JOB);
        ck_assert(queue_store(task, &body, &record, &refusal));
    }
    queue_release(task);
    return record;
}

static struct task *submit_unstored(void)
{
    struct task *task = queue_admit(queue, &refusal);
    ck_assert_ptr_nonnull(task);
    struct text body = {0};
    text_add(&body, JOB);
    if (queue_solve(task, &body, false, &refusal))
        return task;
    queue_release(task);
    return NULL;
}

static void occupy_the_worker(void)
{
    holding = true;
    submit_stored();
    while (!held)
        clock_sleep(0.001);
}

static enum job_state final_state(struct job_record job)
{
    struct job_record now = job;
    while (store->find(store, job.id, &now, &refusal) && !job_state_is_final(now.state))
        clock_sleep(0.001);
    return now.state;
}

START_TEST(the_limit_counts_waiting_jobs_of_both_kinds)
{
    occupy_the_worker();
    struct job_record stored = submit_stored();
    struct task *unstored = submit_unstored();
    ck_assert_int_eq(submit_stored().state, JOB_FAILED);
    ck_assert_int_eq(refusal.status, 429);
    queue_release(unstored);
    ck_assert_int_eq(submit_stored().state, JOB_QUEUED);
    held = false;
    ck_assert_int_eq(final_state(stored), JOB_FINISHED);
}
END_TEST

START_TEST(a_waiting_job_is_cancelled_without_a_worker_and_frees_its_place)
{
    occupy_the_worker();
    struct job_record first = submit_stored();
    submit_stored();
    ck_assert(queue_cancel(queue, first.id, &refusal));
    ck_assert_int_eq(submit_stored().state, JOB_QUEUED);
    ck_assert_int_eq(final_state(first), JOB_CANCELLED);
}
END_TEST

START_TEST(only_an_unstored_job_needs_memory_to_wait)
{
    memory.limit = 1;
    occupy_the_worker();
    ck_assert_ptr_null(submit_unstored());
    ck_assert_int_eq(refusal.status, 429);
    ck_assert_int_eq(submit_stored().state, JOB_QUEUED);
}
END_TEST

START_TEST(a_result_is_kept_until_the_store_takes_it)
{
    failures_left = 1;
    struct job_record job = submit_stored();
    ck_assert_int_eq(final_state(job), JOB_FINISHED);
    struct text lines = {0};
    ck_assert(store->read_events(store, job.id, 0, &lines, &job, &refusal));
    ck_assert_int_eq(event_unwrap_outcome(&lines), 200);
    ck_assert_ptr_nonnull(strstr(lines.bytes, "\"converged\""));
    text_free(&lines);
}
END_TEST

START_TEST(stored_jobs_go_on_at_the_next_start_even_past_the_limit)
{
    queue_stop(queue);
    ck_assert_ptr_null(queue_admit(queue, &refusal));
    ck_assert_int_eq(refusal.status, 503);
    struct job_record jobs[6];
    for (int i = 0; i < 6; i++)
        ck_assert(store->add(store, JOB, strlen(JOB), &jobs[i], &refusal));
    end_queue();
    start_queue();
    for (int i = 0; i < 6; i++)
        ck_assert_int_eq(final_state(jobs[i]), JOB_FINISHED);
}
END_TEST

START_TEST(a_job_fails_once_three_daemons_have_died_on_it)
{
    struct job_record job;
    ck_assert(store->add(store, JOB, strlen(JOB), &job, &refusal));
    end_queue();
    for (int deaths = 0; deaths < _i; deaths++) {
        store = scratch_open_store();
        ck_assert(store->claim(store, job.id, &(struct claim){0}, &refusal));
        store->close(store);
    }
    start_queue();
    ck_assert_int_eq(final_state(job), _i < 3 ? JOB_FINISHED : JOB_FAILED);
}
END_TEST

SUITE(queue)
{
    tcase_add_checked_fixture(tests, set_up, tear_down);
    tcase_add_test(tests, the_limit_counts_waiting_jobs_of_both_kinds);
    tcase_add_test(tests, a_waiting_job_is_cancelled_without_a_worker_and_frees_its_place);
    tcase_add_test(tests, only_an_unstored_job_needs_memory_to_wait);
    tcase_add_test(tests, a_result_is_kept_until_the_store_takes_it);
    tcase_add_test(tests, stored_jobs_go_on_at_the_next_start_even_past_the_limit);
    tcase_add_loop_test(tests, a_job_fails_once_three_daemons_have_died_on_it, 2, 4);
}
