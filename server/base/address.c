#include "server/base/address.h"

#include <arpa/inet.h>
#include <stdio.h>
#include <string.h>

bool address_read(const char *host, uint16_t port, union address *address)
{
    if (strcasecmp(host, "localhost") == 0)
        host = "127.0.0.1";
    address->v4 = (struct sockaddr_in){.sin_family = AF_INET, .sin_port = htons(port)};
    if (inet_pton(AF_INET, host, &address->v4.sin_addr) == 1)
        return true;

    char bare[INET6_ADDRSTRLEN];
    int length = (int)strlen(host);
    bool bracketed = *host == '[' && host[length - 1] == ']';
    address->v6 = (struct sockaddr_in6){.sin6_family = AF_INET6, .sin6_port = htons(port)};
    return snprintf(bare, sizeof bare, "%.*s", length - 2 * bracketed, host + bracketed) <
               (int)sizeof bare &&
           inet_pton(AF_INET6, bare, &address->v6.sin6_addr) == 1;
}

static bool is_v4(const union address *address)
{
    return address->any.sa_family == AF_INET;
}

void address_write(const union address *address, char host[INET6_ADDRSTRLEN])
{
    if (is_v4(address))
        inet_ntop(AF_INET, &address->v4.sin_addr, host, INET6_ADDRSTRLEN);
    else
        inet_ntop(AF_INET6, &address->v6.sin6_addr, host, INET6_ADDRSTRLEN);
}

uint16_t address_port(const union address *address)
{
    return ntohs(is_v4(address) ? address->v4.sin_port : address->v6.sin6_port);
}

bool address_is_loopback(const union address *address)
{
    if (is_v4(address))
        return ntohl(address->v4.sin_addr.s_addr) >> IN_CLASSA_NSHIFT == IN_LOOPBACKNET;
    return IN6_IS_ADDR_LOOPBACK(&address->v6.sin6_addr);
}
