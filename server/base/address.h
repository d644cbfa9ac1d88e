/* Addresses of sockets, to and from text. No name but localhost is looked up. */
#ifndef SERVER_BASE_ADDRESS_H
#define SERVER_BASE_ADDRESS_H

#include <netinet/in.h>
#include <stdbool.h>
#include <stdint.h>

union address {
    struct sockaddr any;
    struct sockaddr_in v4;
    struct sockaddr_in6 v6;
};

/* False unless `host` is localhost, an IPv4 address, or an IPv6 one with or without brackets. */
bool address_read(const char *host, uint16_t port, union address *address);

void address_write(const union address *address, char host[INET6_ADDRSTRLEN]);
uint16_t address_port(const union address *address);
bool address_is_loopback(const union address *address);

#endif
