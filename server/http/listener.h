/* The socket and the thread that polls it: requests come in here, and replies go out. */
#ifndef SERVER_HTTP_LISTENER_H
#define SERVER_HTTP_LISTENER_H

#include "server/http/request.h"

enum { LISTENER_URL_SIZE = 80 };

/* Returns a listening socket and fills `url`, or returns -1. Port 0 picks a free one. */
int listener_bind(const union address *address, bool tls, char url[LISTENER_URL_SIZE],
                  struct refusal *refusal);

/* Serves the socket, and if that succeeds, owns it. End it with MHD_stop_daemon, which aborts the
 * process if a connection is suspended: close the lobby and stop the lanes first. */
struct MHD_Daemon *listener_start(int socket, struct service *service, struct refusal *refusal);

#endif
