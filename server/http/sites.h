/* Keeps other sites' web pages out. Binding to loopback is not enough: any page can make its
 * browser post to localhost, and can read the answers by pointing its own name there. The first
 * shows in the Origin header, and the second in Host. */
#ifndef SERVER_HTTP_SITES_H
#define SERVER_HTTP_SITES_H

#include "api/refusal.h"

struct sites {
    const char *hosts, *origins; /* the flags: lists with commas, where * is any; or NULL */
    bool exposed;                /* the daemon listens outside loopback */
    bool tls;
};

/* Refuses with 400 an item of the lists that no header could ever match. */
bool sites_check_lists(const struct sites *sites, struct refusal *refusal);

bool sites_allow_any(const struct sites *sites); /* whether a list has a * */

/* Both refuse with 403. A header is NULL if it was not sent. Nobody can point an IP address
 * elsewhere, so any such Host passes on an exposed daemon, and for a probe. */
bool sites_check_host(const struct sites *sites, const char *host, bool probe,
                      struct refusal *refusal);
bool sites_check_origin(const struct sites *sites, const char *host, const char *origin,
                        struct refusal *refusal);

/* Whether --allow-origins covers it. */
bool sites_name_origin(const struct sites *sites, const char *origin);

#endif
