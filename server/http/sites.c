#include "server/http/sites.h"

#include <string.h>

#include "server/base/address.h"

enum { NAME_SIZE = 320 }; /* for a scheme, the 253 bytes of a domain name, and a port */

static const char SEPARATORS[] = ", \t";
static const char NAME_BYTES[] =
    "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-._";

/* Copies the list's next item, cut to fit, and steps over it. False after the last. */
static bool next_item(const char **list, char item[NAME_SIZE])
{
    if (!*list)
        return false;
    *list += strspn(*list, SEPARATORS);
    size_t length = strcspn(*list, SEPARATORS);
    *(char *)mempcpy(item, *list, length < NAME_SIZE ? length : NAME_SIZE - 1) = '\0';
    *list += length;
    return length;
}

static bool lists(const char *list, const char *name)
{
    for (char item[NAME_SIZE]; next_item(&list, item);)
        if (strcmp(item, "*") == 0 || strcasecmp(item, name) == 0)
            return true;
    return false;
}

/* Of "name" or "name:port"; false if it is neither. */
static bool read_name(const char *authority, char name[NAME_SIZE])
{
    size_t length = *authority == '[' ? strcspn(authority, "]") + 1 : strspn(authority, NAME_BYTES);
    if (!length || length >= NAME_SIZE || length > strlen(authority))
        return false;
    const char *port = authority + length;
    *(char *)mempcpy(name, authority, length) = '\0';
    return !*port || (*port == ':' && !port[1 + strspn(port + 1, "0123456789")]);
}

static bool is_host(const char *item)
{
    char name[NAME_SIZE];
    return read_name(item, name) && strcmp(name, item) == 0;
}

/* Browsers leave out the scheme's own port. */
static bool is_origin(const char *item)
{
    const char *mark = strstr(item, "://"), *port = strrchr(item, ':');
    char name[NAME_SIZE];
    return mark && read_name(mark + strlen("://"), name) &&
           strcmp(port, strncasecmp(item, "https:", strlen("https:")) ? ":80" : ":443");
}

bool sites_check_lists(const struct sites *sites, struct refusal *refusal)
{
    char item[NAME_SIZE];
    for (const char *list = sites->hosts; next_item(&list, item);)
        if (strcmp(item, "*") && !is_host(item))
            return refuse(refusal, 400, "",
                          "--allow-hosts has \"%s\"; give whole names with no scheme or port, as "
                          "in riata.example.org,riata, or * alone",
                          item);
    for (const char *list = sites->origins; next_item(&list, item);)
        if (strcmp(item, "*") && !is_origin(item))
            return refuse(refusal, 400, "",
                          "--allow-origins has \"%s\"; give origins as a browser sends them, with "
                          "no path, final slash or default port, as in "
                          "https://app.example.org,http://localhost:3000, or * alone",
                          item);
    return true;
}

bool sites_allow_any(const struct sites *sites)
{
    return lists(sites->hosts, "*") || lists(sites->origins, "*");
}

/* Any port will do: a tunnel may have changed it. */
static bool knows_host(const struct sites *sites, const char *host, bool probe)
{
    char name[NAME_SIZE];
    union address address;
    if (!read_name(host, name))
        return false;
    if (address_read(name, 0, &address) &&
        (sites->exposed || probe || address_is_loopback(&address)))
        return true;
    return lists(sites->hosts, name);
}

bool sites_check_host(const struct sites *sites, const char *host, bool probe,
                      struct refusal *refusal)
{
    return !host || knows_host(sites, host, probe) ||
           refuse(refusal, 403, "",
                  "the Host \"%.100s\" is foreign to this daemon; address it as localhost or by "
                  "its IP address, or start it with that name in --allow-hosts",
                  host);
}

static bool has_parts(const char *origin, const char *scheme, const char *host)
{
    return strncasecmp(origin, scheme, strlen(scheme)) == 0 &&
           strcasecmp(origin + strlen(scheme), host) == 0;
}

/* A daemon without TLS may stand behind a proxy that has it. */
static bool is_own_origin(const struct sites *sites, const char *host, const char *origin)
{
    return host && (has_parts(origin, "https://", host) ||
                    (!sites->tls && has_parts(origin, "http://", host)));
}

bool sites_name_origin(const struct sites *sites, const char *origin)
{
    return origin && *origin && lists(sites->origins, origin);
}

bool sites_check_origin(const struct sites *sites, const char *host, const char *origin,
                        struct refusal *refusal)
{
    return !origin || is_own_origin(sites, host, origin) || sites_name_origin(sites, origin) ||
           refuse(refusal, 403, "",
                  "the Origin \"%.100s\" is foreign to this daemon, and pages of other sites may "
                  "not use it; start it with that origin in --allow-origins",
                  origin);
}
