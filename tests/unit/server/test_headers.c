/* Names and headers are judged as text: nothing here opens a socket. */
#include "server/http/loopback.h"
#include "server/http/options.h"
#include "tests/unit/suite.h"

static const struct {
    const char *host;
    bool loopback;
} hosts[] = {
    {"127.0.0.1", true}, {"127.8.9.10", true}, {"LocalHost", true},  {"::1", true},
    {"[::1]", true},     {"0.0.0.0", false},   {"::", false},        {"192.0.2.1", false},
    {"", false},         {"127.0.0", false},   {"a.example", false},
};

START_TEST(only_loopback_can_be_listened_on)
{
    ck_assert_int_eq(loopback_address(hosts[_i].host, 80, &(union address){0}), hosts[_i].loopback);
}
END_TEST

static const struct {
    const char *host, *origin;
    bool served;
} callers[] = {
    {NULL, NULL, true},
    {"localhost", NULL, true},
    {"[::1]:8080", "http://[::1]:8080", true},
    {"127.0.0.1:9000", "http://127.0.0.1:9000", true},
    {"localhost.example", NULL, false},
    {"127.0.0.1.example:80", NULL, false},
    {"localhost:80@a.example", NULL, false},
    {"[::1", NULL, false},
    {"a.example", "http://a.example", false},
    {"localhost:8080", "http://localhost:3000", false},
    {"localhost:8080", "null", false},
    {NULL, "http://localhost", false},
};

START_TEST(only_the_daemons_own_host_and_origin_are_served)
{
    struct refusal refusal;
    ck_assert_int_eq(loopback_check_headers(callers[_i].host, callers[_i].origin, &refusal),
                     callers[_i].served);
}
END_TEST

static const struct {
    const char *accept;
    enum format format;
} wishes[] = {
    {NULL, FORMAT_JSON},
    {"*/*", FORMAT_JSON},
    {"Application/X-NDJSON; charset=utf-8", FORMAT_NDJSON},
    {"text/html, text/event-stream", FORMAT_SSE},
    {"application/json, text/event-stream", FORMAT_JSON},
    {"application/json;q=0.5,text/event-stream", FORMAT_SSE},
    {"text/event-stream;q=0", FORMAT_JSON},
    {",, text/event-streams", FORMAT_JSON},
};

START_TEST(accept_picks_the_format_of_highest_quality)
{
    ck_assert_int_eq(options_negotiate(wishes[_i].accept), wishes[_i].format);
}
END_TEST

SUITE(headers)
{
    tcase_add_loop_test(tests, only_loopback_can_be_listened_on, 0, sizeof hosts / sizeof *hosts);
    tcase_add_loop_test(tests, only_the_daemons_own_host_and_origin_are_served, 0,
                        sizeof callers / sizeof *callers);
    tcase_add_loop_test(tests, accept_picks_the_format_of_highest_quality, 0,
                        sizeof wishes / sizeof *wishes);
}
