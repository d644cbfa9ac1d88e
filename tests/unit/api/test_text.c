#include <math.h>

#include "api/refusal.h"
#include "api/text.h"
#include "tests/unit/suite.h"

START_TEST(quoting_escapes_what_json_forbids_and_replaces_bad_bytes)
{
    struct text text = {0};
    text_add_quoted(&text, "a\"b\\c\n\x01 é€😀 \xFF \xC0\x80 \xED\xA0\x80 \xE2\x82");
    ck_assert_str_eq(text.bytes, "\"a\\\"b\\\\c\\u000a\\u0001 é€😀 \\ufffd \\ufffd\\ufffd "
                                 "\\ufffd\\ufffd\\ufffd \\ufffd\\ufffd\"");
    text_free(&text);
}

START_TEST(arrays_are_written_with_commas_between_their_entries)
{
    struct text text = {0};
    text_add_doubles(&text, (const double[]){0.5, NAN, -2}, 3);
    text_add_integers(&text, (const int64_t[]){7}, 1);
    text_add_doubles(&text, NULL, 0);
    ck_assert_str_eq(text.bytes, "[0.5,null,-2][7][]");
    text_free(&text);
}

START_TEST(a_text_that_failed_stays_as_it_was)
{
    struct text text = {0};
    text_add(&text, "kept");
    ck_assert(!text_reserve(&text, SIZE_MAX));
    text_add(&text, "lost");
    text_add_double(&text, 1);
    ck_assert(text.failed);
    ck_assert_str_eq(text.bytes, "kept");
    text_free(&text);
}

START_TEST(a_refusal_is_written_as_an_rfc_9457_problem)
{
    struct refusal refusal;
    ck_assert(!refuse(&refusal, 422, "/a", "a is \"%d\"", 1));
    struct text text = {0};
    refusal_write(&refusal, &text);
    ck_assert_str_eq(text.bytes,
                     "{\"type\":\"about:blank\",\"title\":\"Unprocessable Content\","
                     "\"status\":422,\"detail\":\"a is \\\"1\\\"\",\"pointer\":\"/a\"}");
    text_free(&text);
}

SUITE(text)
{
    tcase_add_test(tests, quoting_escapes_what_json_forbids_and_replaces_bad_bytes);
    tcase_add_test(tests, arrays_are_written_with_commas_between_their_entries);
    tcase_add_test(tests, a_text_that_failed_stays_as_it_was);
    tcase_add_test(tests, a_refusal_is_written_as_an_rfc_9457_problem);
}
