#include <string.h>

#include "api/scan.h"
#include "tests/unit/api/jobs.h"
#include "tests/unit/suite.h"

static const struct {
    const char *text;
    const char *detail;
} malformed[] = {
    {"", "line 1, column 1: the text is empty"},
    {"job.json", "column 1: a JSON object should start here"},
    {"{", "column 2: the text ends inside"},
    {"{`a`:`b", "column 8: the text ends inside"},
    {"{`a`:[1,2", "column 10: the text ends inside"},
    {"{}x", "column 3: text follows"},
    {"{\r\n  `é€`: NaN}", "line 2, column 9: JSON has no NaN"},
    {"{`a`:[1,\n-Infinity]}", "line 2, column 1: JSON has no -Infinity"},
    {"{`a`:True}", "write true"},
    {"{'a':1}", "column 2: single quotes"},
    {"{a:1}", "column 2: a field's name should stand here"},
    {"{`a` 1}", "column 6: a colon"},
    {"{`a`:1 `b`:2}", "column 8: a comma or }"},
    {"{`a`:[1 2]}", "column 9: a comma or ]"},
    {"{`a`:[1,2}, `b`:[3]]}", "column 10: a comma or ]"},
    {"{`a`:1,}", "column 7: nothing follows this comma"},
    {"{`a`:[1, ]}", "column 8: nothing follows this comma"},
    {"{`a`:[,1]}", "column 7: a value should stand here"},
    {"{`a`:1 // one\n}", "column 8: JSON has no comments"},
    {"{`a`:01}", "column 6: this number is malformed"},
    {"{`a`:1.}", "this number is malformed"},
    {"{`a`:-.5}", "this number is malformed"},
    {"{`a`:1e}", "this number is malformed"},
    {"{`a`:0x10}", "this number is malformed"},
    {"{`a`:\x01 1}", "column 6: a value should stand here"},
    {"{`a`:`b\nc`}", "line 1, column 8: a string runs into a line end"},
    {"{`a`:`\\x`}", "column 7: this escape is unknown"},
    {"{`a`:`\\uZZZZ`}", "this escape is unknown"},
    {"{`a`:`\\u12", "this escape is unknown"},
    {"{`problem\\u0000x`:1}", "column 10: no string may hold \\u0000"},
    {"{`a`:`\\ud83d`}", "half of a surrogate pair"},
    {"{`a`:`\\ude00`}", "half of a surrogate pair"},
    {"{`a`:`caf\xE9`}", "column 10: these bytes are not UTF-8"},
    /* Within arrays that are read, and not merely stepped over. */
    {SMALL_WITH("`penalty`:{`w`:1},`start`:[0,01]"), "this number is malformed"},
    {SMALL_WITH("`penalty`:{`w`:1},`start`:[0,1e]"), "this number is malformed"},
    {SMALL_WITH("`penalty`:{`w`:1},`start`:[0,0,]"), "nothing follows this comma"},
    {SMALL_WITH("`penalty`:{`w`:1,`lower`:[nullx,0]}"), "a comma or ]"},
    {REGRESSION("`X`:[[1],[2],],`y`:[1,2]") ",`penalty`:{`w`:1}}", "nothing follows this comma"},
    {REGRESSION("`X`:[[1][2]],`y`:[1,2]") ",`penalty`:{`w`:1}}", "a comma or ]"},
    {REGRESSION("`X`:[[1],[2]x],`y`:[1,2]") ",`penalty`:{`w`:1}}", "a comma or ]"},
};

START_TEST(text_that_is_not_json_is_refused_with_its_place_and_cause)
{
    struct refusal refusal = refusal_of(malformed[_i].text);
    assert_holds(refusal.detail, malformed[_i].detail);
    ck_assert_int_eq(refusal.status, 400);
}

START_TEST(a_nul_does_not_end_the_body)
{
    const char body[] = "{} \0 ";
    struct refusal refusal;
    ck_assert_ptr_null(job_parse(body, sizeof body - 1, TEST_MEMORY, NULL, &refusal));
    assert_holds(refusal.detail, "column 4: text follows");
}

/* Text made of three parts, the last two repeated. */
static struct refusal refusal_of_repeats(const char *start, const char *a, const char *b)
{
    enum { REPEATS = 100000 };
    struct text text = {0};
    text_add(&text, start);
    for (int i = 0; i < 2 * REPEATS; i++)
        text_add(&text, i < REPEATS ? a : b);
    text_add(&text, "}");
    struct refusal refusal = refusal_of(text.bytes);
    text_free(&text);
    return refusal;
}

START_TEST(deep_nesting_is_refused)
{
    struct refusal arrays = refusal_of_repeats("{`problem`:", "[", "]");
    assert_holds(arrays.detail, "column 75: arrays and objects nest");
    struct refusal objects = refusal_of_repeats("", "{`a`:", "}");
    assert_holds(objects.detail, "nest more than 64 deep");
}

START_TEST(a_huge_envelope_is_refused_before_it_becomes_a_tree)
{
    ck_assert_int_eq(refusal_of_repeats("{`a`:1", ",`a`:1", "").status, 413);
}

START_TEST(the_envelope_holds_the_place_of_each_outermost_array)
{
    const char text[] = "{\"a\": [[1], [2]], \"b\": {\"c\": [\"]\"]}, \"\\ud83d\\ude00\": 1.50}";
    struct text envelope = {0};
    struct refusal refusal;
    ck_assert(scan_envelope(text, strlen(text), &envelope, &refusal));
    ck_assert_str_eq(envelope.bytes, "{\"a\":[6,10],\"b\":{\"c\":[29,5]},\"\\ud83d\\ude00\":1.5}");
    text_free(&envelope);
}

SUITE(syntax)
{
    tcase_add_loop_test(tests, text_that_is_not_json_is_refused_with_its_place_and_cause, 0,
                        COUNT_OF(malformed));
    tcase_add_test(tests, a_nul_does_not_end_the_body);
    tcase_add_test(tests, deep_nesting_is_refused);
    tcase_add_test(tests, a_huge_envelope_is_refused_before_it_becomes_a_tree);
    tcase_add_test(tests, the_envelope_holds_the_place_of_each_outermost_array);
}
