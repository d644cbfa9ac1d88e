/* Keeps the daemon to its own machine. Binding to loopback is not enough: any web page can make
 * its browser post to localhost, and can read the answers by pointing its own name there. */
#ifndef SERVER_HTTP_LOOPBACK_H
#define SERVER_HTTP_LOOPBACK_H

#include <netinet/in.h>
#include <stdbool.h>
#include <stdint.h>

#include "api/refusal.h"

union address {
    struct sockaddr any;
    struct sockaddr_in v4;
    struct sockaddr_in6 v6;
};

/* False unless `host` is localhost, in 127.0.0.0/8, or ::1 with or without brackets. */
bool loopback_address(const char *host, uint16_t port, union address *address);

/* Refuses a foreign Host or Origin header with 403. Either is NULL if it was not sent. */
bool loopback_check_headers(const char *host, const char *origin, struct refusal *refusal);

#endif
