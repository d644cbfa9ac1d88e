#include "cli/health.h"

#include <errno.h>
#include <gnutls/gnutls.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/flags.h"
#include "server/base/address.h"
#include "server/server.h"

enum { PATIENCE_SECONDS = 3, STATUS_LINE_BYTES = sizeof "HTTP/1.1 200" - 1 };

static const char DESCRIPTION[] =
    "Exits with 0 if the daemon is alive, and with 1 if not: a container's health check. It reads\n"
    "the same variables as riata serve, and speaks TLS if the daemon does.\n";

/* Sends the request and fills in the start of the reply, if there is one. */
typedef void exchange(int socket, const char *request, char *status_line);

static void exchange_plainly(int socket, const char *request, char *status_line)
{
    if (write(socket, request, strlen(request)) > 0)
        recv(socket, status_line, STATUS_LINE_BYTES, MSG_WAITALL);
}

/* The certificate is not checked: no secret is sent, and it seldom names the loopback address. */
static void exchange_by_tls(int socket, const char *request, char *status_line)
{
    gnutls_certificate_credentials_t credentials;
    gnutls_session_t session;
    if (gnutls_certificate_allocate_credentials(&credentials) < 0)
        return;
    if (gnutls_init(&session, GNUTLS_CLIENT) >= 0) {
        gnutls_transport_set_int(session, socket);
        if (gnutls_set_default_priority(session) >= 0 &&
            gnutls_credentials_set(session, GNUTLS_CRD_CERTIFICATE, credentials) >= 0 &&
            gnutls_handshake(session) >= 0 &&
            gnutls_record_send(session, request, strlen(request)) > 0)
            gnutls_record_recv(session, status_line, STATUS_LINE_BYTES);
        gnutls_deinit(session);
    }
    gnutls_certificate_free_credentials(credentials);
}

/* The HTTP status; 0 if there was no such answer, and minus errno if there was no connection. */
static int ask(const union address *address, const char *request, exchange *talk)
{
    const struct timeval patience = {.tv_sec = PATIENCE_SECONDS};
    char line[STATUS_LINE_BYTES + 1] = "";
    int client = socket(address->any.sa_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (client < 0)
        return -errno;
    setsockopt(client, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
    setsockopt(client, SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof patience);
    int error = connect(client, &address->any, sizeof *address) ? errno : 0;
    if (!error)
        talk(client, request, line);
    close(client);
    if (strncmp(line, "HTTP/1.", strlen("HTTP/1.")))
        return -error;
    return (int)strtol(line + strlen("HTTP/1.1"), NULL, 10);
}

static bool probe(const char *host, uint16_t port, const char *path)
{
    if (strcmp(host, "0.0.0.0") == 0)
        host = "127.0.0.1";
    else if (strcmp(host, "::") == 0 || strcmp(host, "[::]") == 0)
        host = "::1";
    union address address;
    if (!address_read(host, port, &address))
        return complain("--host is \"%s\"; give the IP address that the daemon listens on", host);

    char request[80];
    snprintf(request, sizeof request, "GET %s HTTP/1.0\r\nHost: localhost\r\n\r\n", path);
    int status = ask(&address, request, exchange_plainly);
    if (!status)
        status = ask(&address, request, exchange_by_tls);
    if (status > 0)
        return status == 200 ||
               complain("%s gave the status %d; see the daemon's log", path, status);
    return complain("no daemon answers on port %d of %s (%s); check --host and --port", port, host,
                    status ? strerror(-status) : "no HTTP reply came");
}

int health_command(int argc, char **argv)
{
    struct server_settings daemon = server_defaults();
    bool ready = false;
    const struct flag flags[] = {
        {"host", "ADDRESS", "that the daemon listens on", .string = &daemon.host},
        {"port", "N", "its port", .integer = &daemon.port, .least = 1, .most = 65535},
        {"ready", NULL, "ask /readyz instead of /healthz", .on = &ready},
        {0},
    };
    const struct command_line line = {
        .name = "health", .description = DESCRIPTION, .flags = flags, .reads_environment = true};
    int exit_status;
    if (!flags_parse(&line, argc, argv, &exit_status))
        return exit_status;
    signal(SIGPIPE, SIG_IGN);
    bool well = probe(daemon.host, (uint16_t)daemon.port, ready ? "/readyz" : "/healthz");
    return well ? EXIT_SUCCESS : EXIT_FAILURE;
}
