/* Names and headers are judged as text: nothing here opens a socket. */
#include "server/base/address.h"
#include "server/http/options.h"
#include "server/http/sites.h"
#include "tests/unit/suite.h"

enum kind { NO_ADDRESS, LOOPBACK, OUTSIDE };

static const struct {
    const char *host;
    enum kind kind;
} hosts[] = {
    {"127.0.0.1", LOOPBACK}, {"127.8.9.10", LOOPBACK},  {"LocalHost", LOOPBACK},
    {"::1", LOOPBACK},       {"[::1]", LOOPBACK},       {"0.0.0.0", OUTSIDE},
    {"::", OUTSIDE},         {"192.0.2.1", OUTSIDE},    {"[2001:db8::1]", OUTSIDE},
    {"", NO_ADDRESS},        {"[", NO_ADDRESS},         {"[]", NO_ADDRESS},
    {"127.0.0", NO_ADDRESS}, {"a.example", NO_ADDRESS},
};

START_TEST(loopback_is_told_from_other_addresses)
{
    union address address;
    bool read = address_read(hosts[_i].host, 80, &address);
    ck_assert_int_eq(read, hosts[_i].kind != NO_ADDRESS);
    ck_assert_int_eq(read && address_is_loopback(&address), hosts[_i].kind == LOOPBACK);
}
END_TEST

static const struct sites local = {0}, exposed = {.exposed = true}, secure = {.tls = true};
static const struct sites named = {.hosts = "riata, Fit.example", .origins = "https://app.example"};

static const struct {
    const struct sites *sites;
    const char *host, *origin;
    bool served;
} callers[] = {
    {&local, NULL, NULL, true},
    {&local, "localhost", NULL, true},
    {&local, "[::1]:8080", "http://[::1]:8080", true},
    {&local, "127.0.0.1:9000", "http://127.0.0.1:9000", true},
    {&local, "localhost.example", NULL, false},
    {&local, "127.0.0.1.example:80", NULL, false},
    {&local, "localhost:80@a.example", NULL, false},
    {&local, "[::1", NULL, false},
    {&local, "192.0.2.1:8080", NULL, false},
    {&local, "a.example", "http://a.example", false},
    {&local, "localhost:8080", "http://localhost:3000", false},
    {&local, "localhost:8080", "null", false},
    {&local, NULL, "http://localhost", false},
    {&exposed, "192.0.2.1:8080", "http://192.0.2.1:8080", true},
    {&exposed, "[2001:db8::1]", NULL, true},
    {&exposed, "192.0.2.1:8080", "http://192.0.2.2:8080", false},
    {&exposed, "a.example", NULL, false},
    {&secure, "localhost", "https://localhost", true},
    {&secure, "localhost", "http://localhost", false},
    {&named, "fit.example", "https://fit.example", true},
    {&named, "riata:8080", "https://app.example", true},
    {&named, "riata.example", NULL, false},
    {&named, "riata", "http://app.example", false},
    {&named, "riata", "https://app.example.example", false},
    {&named, "riata", "", false},
};

START_TEST(only_own_and_named_hosts_and_origins_are_served)
{
    struct refusal refusal;
    const struct sites *sites = callers[_i].sites;
    ck_assert_int_eq(sites_check_host(sites, callers[_i].host, false, &refusal) &&
                         sites_check_origin(sites, callers[_i].host, callers[_i].origin, &refusal),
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
    tcase_add_loop_test(tests, loopback_is_told_from_other_addresses, 0,
                        sizeof hosts / sizeof *hosts);
    tcase_add_loop_test(tests, only_own_and_named_hosts_and_origins_are_served, 0,
                        sizeof callers / sizeof *callers);
    tcase_add_loop_test(tests, accept_picks_the_format_of_highest_quality, 0,
                        sizeof wishes / sizeof *wishes);
}
