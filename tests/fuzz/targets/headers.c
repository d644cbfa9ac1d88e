/* What the daemon parses of a request's headers, and the lists that they are held to. The input's
 * lines are Host, Origin, Accept, --allow-hosts and --allow-origins. No socket is opened. */
#include <stdlib.h>
#include <string.h>

#include "server/base/address.h"
#include "server/http/options.h"
#include "server/http/sites.h"
#include "tests/fuzz/harness.h"

enum { HOST, ORIGIN, ACCEPT, HOSTS, ORIGINS, LINES };

static void check_sites(const struct sites *sites, const char *host, const char *origin)
{
    struct refusal refusal = {0};
    if (!sites_check_lists(sites, &refusal) || !sites_check_host(sites, host, false, &refusal) ||
        !sites_check_origin(sites, host, origin, &refusal))
        require_refusal(&refusal);
}

static void require_round_trip(const char *host)
{
    union address address, again;
    char written[INET6_ADDRSTRLEN];
    if (!address_read(host, 80, &address))
        return;
    address_write(&address, written);
    REQUIRE(address_read(written, 80, &again));
    REQUIRE(address_is_loopback(&again) == address_is_loopback(&address));
}

void fuzz_one(const char *bytes, size_t length)
{
    /* Each line has memory of its own, so the sanitizers see a read past it. */
    char *lines[LINES] = {0};
    for (size_t at = 0, l = 0; l < LINES && at <= length; at += strlen(lines[l++]) + 1)
        REQUIRE(lines[l] = strndup(bytes + at, strcspn(bytes + at, "\n")));

    require_round_trip(lines[HOST]);
    REQUIRE(options_media_type(options_negotiate(lines[ACCEPT])));
    const struct sites listed = {
        .hosts = lines[HOSTS], .origins = lines[ORIGINS], .exposed = true, .tls = true};
    check_sites(&(struct sites){0}, lines[HOST], lines[ORIGIN]);
    check_sites(&listed, lines[HOST], lines[ORIGIN]);
    for (size_t l = 0; l < LINES; l++)
        free(lines[l]);
}
