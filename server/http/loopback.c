#include "server/http/loopback.h"

#include <arpa/inet.h>
#include <string.h>

static const char SCHEME[] = "http://";

bool loopback_address(const char *host, uint16_t port, union address *address)
{
    if (strcasecmp(host, "localhost") == 0)
        host = "127.0.0.1";
    else if (strcmp(host, "[::1]") == 0)
        host = "::1";
    address->v4 = (struct sockaddr_in){.sin_family = AF_INET, .sin_port = htons(port)};
    if (inet_pton(AF_INET, host, &address->v4.sin_addr) == 1)
        return ntohl(address->v4.sin_addr.s_addr) >> IN_CLASSA_NSHIFT == IN_LOOPBACKNET;
    address->v6 = (struct sockaddr_in6){.sin6_family = AF_INET6, .sin6_port = htons(port)};
    return inet_pton(AF_INET6, host, &address->v6.sin6_addr) == 1 &&
           IN6_IS_ADDR_LOOPBACK(&address->v6.sin6_addr);
}

/* Any port will do: a tunnel may have changed it. */
static bool names_loopback(const char *authority)
{
    size_t length = *authority == '[' ? strcspn(authority, "]") + 1 : strcspn(authority, ":");
    char name[INET6_ADDRSTRLEN];
    if (length >= sizeof name || length > strlen(authority))
        return false;
    const char *port = authority + length;
    if (*port && (*port != ':' || port[1 + strspn(port + 1, "0123456789")]))
        return false;
    *(char *)mempcpy(name, authority, length) = '\0';
    return loopback_address(name, 0, &(union address){0});
}

bool loopback_check_headers(const char *host, const char *origin, struct refusal *refusal)
{
    if (host && !names_loopback(host))
        return refuse(refusal, 403, "",
                      "the Host \"%.100s\" is foreign to this daemon; address it as localhost or "
                      "127.0.0.1",
                      host);
    if (origin && (!host || strncasecmp(origin, SCHEME, strlen(SCHEME)) ||
                   strcasecmp(origin + strlen(SCHEME), host)))
        return refuse(refusal, 403, "",
                      "the Origin \"%.100s\" is foreign to this daemon, and pages of other sites "
                      "may not use it; call it from a program, without an Origin header",
                      origin);
    return true;
}
