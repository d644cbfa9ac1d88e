/* What every store promises of data sets. */
#include <string.h>

#include "server/store/files.h"
#include "tests/unit/server/stores.h"

static struct text bytes, text, options;
static struct file_record file; /* ana's */

static struct file_record add_file(const char *owner, const char *read_as)
{
    struct file_record added;
    store_name_file(&bytes, read_as, &added);
    ASSERT_DONE(store_add_file(store, owner, &bytes, read_as, "\"a\":1", &added, &refusal));
    return added;
}

static void set_up(void)
{
    while (bytes.length < (1 << 20) + 5) /* two chunks */
        text_append(&bytes, "x\0\xff,y\n", 7);
    file = add_file("ana", "csv");
}

static void tear_down(void)
{
    text_free(&bytes);
    text_free(&text);
    text_free(&options);
}

static bool add_job_on_file(struct claim *claim)
{
    const struct text body = {.bytes = "{}", .length = 2};
    const struct submission submission = {
        .owner = "ana", .content = &body, .files = &file.number, .file_count = 1};
    return store_add(store, &submission, &(struct job_record){0}, claim, &refusal);
}

static bool is_found(const char *owner)
{
    return store_find_file(store, owner, file.id, &(struct file_record){0}, &refusal);
}

static int64_t chunks_after_a_sweep(void)
{
    for (bool more = true; more;)
        ASSERT_DONE(store_sweep(store, &more, &refusal));
    return stores_number("SELECT count(*) FROM contents");
}

static void assert_readable(const struct file_record *record)
{
    ASSERT_DONE(store_read_file(store, record, &text, &options, &refusal));
    ck_assert(text.length == bytes.length && memcmp(text.bytes, bytes.bytes, bytes.length) == 0);
    ck_assert_str_eq(options.bytes, "csv");
}

START_TEST(a_file_is_kept_once_for_each_owner_and_way_of_reading)
{
    stores_reopen(0);
    ck_assert(!is_found("ben"));
    ASSERT_REFUSED(store_erase_file(store, "ben", file.id, &refusal), STORE_NOT_FOUND);
    ck_assert_int_eq(add_file("ana", "csv").number, file.number);
    ck_assert_int_eq(chunks_after_a_sweep(), 2);
    ck_assert_str_ne(add_file("ana", "libsvm").id, file.id);
    ck_assert_str_eq(add_file("ben", "csv").id, file.id);
    ASSERT_DONE(store_erase_file(store, "ben", file.id, &refusal));
    ck_assert_int_eq(chunks_after_a_sweep(), 4);
    assert_readable(&file);
}
END_TEST

START_TEST(an_erased_file_stays_for_its_job_alone_until_that_ends)
{
    struct claim claim;
    struct file_record needed;
    ASSERT_DONE(add_job_on_file(&claim));
    ASSERT_DONE(store_erase_file(store, "ana", file.id, &refusal));
    ck_assert(!is_found("ana"));
    ASSERT_REFUSED(add_job_on_file(&(struct claim){0}), 422);
    stores_crash();
    ck_assert_int_eq(chunks_after_a_sweep(), 2);
    ASSERT_DONE(store_claim(store, &claim, &(bool){false}, &refusal));
    ASSERT_DONE(store_find_needed_file(store, claim.number, file.id, &needed, &refusal));
    assert_readable(&needed);
    ASSERT_DONE(store_record(store, &claim, &(struct text){0}, JOB_FINISHED, &refusal));
    ck_assert_int_eq(chunks_after_a_sweep(), 0);
}
END_TEST

START_TEST(retention_spares_a_file_that_is_used_or_needed)
{
    struct claim claim;
    stores_reopen(3600);
    stores_run("UPDATE files SET used = 1");
    ck_assert(is_found("ana"));
    ck_assert_int_eq(chunks_after_a_sweep(), 2);
    ASSERT_DONE(add_job_on_file(&claim));
    stores_run("UPDATE files SET used = 1");
    ck_assert_int_eq(chunks_after_a_sweep(), 2);
    ASSERT_DONE(store_describe_file(store, "ana", file.id, &text, &refusal));
    ASSERT_DONE(store_erase(store, "ana", claim.id, &refusal));
    ck_assert_int_eq(chunks_after_a_sweep(), 0);
    ck_assert(!is_found("ana"));
}
END_TEST

STORE_SUITE(files)
{
    tcase_add_checked_fixture(tests, set_up, tear_down);
    tcase_add_test(tests, a_file_is_kept_once_for_each_owner_and_way_of_reading);
    tcase_add_test(tests, an_erased_file_stays_for_its_job_alone_until_that_ends);
    tcase_add_test(tests, retention_spares_a_file_that_is_used_or_needed);
}
