/* The C library's strtod and printf are the reference. */
#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api/number.h"
#include "tests/unit/api/jobs.h"
#include "tests/unit/suite.h"

enum { TRIALS = 100000 };

static uint64_t bits_of(double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

static bool reads_as(const char *text, double expected)
{
    const char *end = text + strlen(text);
    double value;
    return number_read(text, end, &value) == end && bits_of(value) == bits_of(expected);
}

/* Any bits, or a short decimal of a size that takes plain notation. */
static double random_double(uint64_t *state)
{
    uint64_t bits = next_random(state);
    double value;
    memcpy(&value, &bits, sizeof value);
    if (isfinite(value) && next_random(state) % 2)
        return value;
    return (double)(bits >> next_random(state) % 64) / pow(10, (double)(next_random(state) % 22));
}

START_TEST(every_double_survives_writing_and_reading)
{
    uint64_t state = 1;
    for (int i = 0; i < TRIALS; i++) {
        double value = random_double(&state);
        char text[NUMBER_ROOM];
        *number_write(text, value) = '\0';
        if (bits_of(strtod(text, NULL)) != bits_of(value) || !reads_as(text, value))
            ck_abort_msg("%a was written as %s", value, text);
    }
}

START_TEST(reading_rounds_as_strtod_does)
{
    uint64_t state = 2;
    for (int i = 0; i < TRIALS; i++) {
        char text[64];
        snprintf(text, sizeof text, "%.*e", (int)(next_random(&state) % 40), random_double(&state));
        if (!reads_as(text, strtod(text, NULL)))
            ck_abort_msg("%s was misread", text);
    }
}

static const struct {
    double value;
    const char *text;
} spellings[] = {
    {0, "0"},
    {-0.0, "-0.0"},
    {10, "10"},
    {-1.5, "-1.5"},
    {0.1 + 0.2, "0.30000000000000004"},
    {0.00001, "0.00001"},
    {1e-6, "1e-6"},
    {1e14, "100000000000000"},
    {1e15, "1e15"},
    {0x1p53 - 1, "9.007199254740991e15"},
    {DBL_MAX, "1.7976931348623157e308"},
    {-DBL_MIN, "-2.2250738585072014e-308"},
    {DBL_TRUE_MIN, "5e-324"},
    {INFINITY, "null"},
    {NAN, "null"},
};

START_TEST(a_double_takes_its_shortest_spelling)
{
    char text[NUMBER_ROOM];
    *number_write(text, spellings[_i].value) = '\0';
    ck_assert_str_eq(text, spellings[_i].text);
}

START_TEST(integers_are_written_as_printf_writes_them)
{
    const int64_t edges[] = {0, INT64_MIN, INT64_MAX, 99999999, 100000000, 100000000000000000};
    uint64_t state = 3;
    for (int i = 0; i < TRIALS; i++) {
        int64_t value = i < COUNT_OF(edges) ? edges[i] : (int64_t)next_random(&state) >> i % 64;
        char text[NUMBER_ROOM], expected[NUMBER_ROOM];
        *number_write_integer(text, value) = '\0';
        snprintf(expected, sizeof expected, "%" PRId64, value);
        if (strcmp(text, expected))
            ck_abort_msg("%s was written as %s", expected, text);
    }
}

START_TEST(the_edges_of_the_range_are_read)
{
    ck_assert(reads_as("1e999", INFINITY) && reads_as("-1E+999", -INFINITY));
    ck_assert(reads_as("1e-999", 0) && reads_as("-0", -0.0) && reads_as("0e0", 0));
    ck_assert(reads_as("9007199254740993", 0x1p53)); /* a tie, which goes to the even side */
    ck_assert(reads_as("9007199254740993.000000000000000000000000001", 0x1p53 + 2));
}

START_TEST(what_json_forbids_is_no_number)
{
    const char *texts[] = {"", "-", "+1", ".5", "-.5", "01", "-00", "1.", "1.e3", "inf", "nan"};
    for (int i = 0; i < COUNT_OF(texts); i++) {
        double value;
        ck_assert_msg(!number_read(texts[i], strchr(texts[i], '\0'), &value), "%s", texts[i]);
    }
}

/* Every way to fill a word and a byte from these, so every place of a mark and of an end. */
START_TEST(a_plain_number_reads_as_strtod_reads_it)
{
    static const char *const alphabets[] = {"07.e", "9.-\xFF", "1/:.", "5,E."};
    enum { LENGTH = 9, TEXTS = 1 << 2 * LENGTH };
    int wrong = 0;
    for (int code = 0; code < TEXTS; code++) {
        char text[LENGTH + 1] = "", *end;
        for (int i = 0; i < LENGTH; i++)
            text[i] = alphabets[_i][code >> 2 * i & 3];
        double value = 0, expected = strtod(text, &end);
        const char *after = number_read_plain(text, text + LENGTH, '.', &value);
        wrong += end == text || isinf(expected) ? after != NULL : after != end || value != expected;
    }
    ck_assert_int_eq(wrong, 0);
}

SUITE(number)
{
    tcase_add_test(tests, every_double_survives_writing_and_reading);
    tcase_add_test(tests, reading_rounds_as_strtod_does);
    tcase_add_loop_test(tests, a_double_takes_its_shortest_spelling, 0, COUNT_OF(spellings));
    tcase_add_test(tests, integers_are_written_as_printf_writes_them);
    tcase_add_test(tests, the_edges_of_the_range_are_read);
    tcase_add_test(tests, what_json_forbids_is_no_number);
    tcase_add_loop_test(tests, a_plain_number_reads_as_strtod_reads_it, 0, 4);
}
