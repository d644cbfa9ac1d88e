/* Counts the connections, and closes those whose client is too slow in sending a request.
 *
 * Connections past --max-connections are still let in, as `surplus` and for two seconds, so that a
 * probe gets its answer and anyone else a reason. libmicrohttpd would leave them all hanging.
 *
 * The calls are for the polling thread. The door's own thread only shuts sockets. */
#ifndef SERVER_HTTP_DOOR_H
#define SERVER_HTTP_DOOR_H

#include <microhttpd.h>
#include <sys/queue.h>

#include "server/base/address.h"
#include "server/base/budget.h"
#include "server/base/ticker.h"

/* One connection. */
struct client {
    struct door *door;
    int socket;
    char address[INET6_ADDRSTRLEN];
    bool surplus;
    size_t owed;             /* bytes of a body that will renew the deadline */
    _Atomic double deadline; /* clock_seconds; infinite while it is the daemon's turn */
    TAILQ_ENTRY(client) link;
};

struct door {
    struct budget places; /* one for each client that is not surplus */
    double idle_seconds;
    size_t least_rate;    /* bytes a second */
    pthread_mutex_t lock; /* guards `clients` */
    TAILQ_HEAD(, client) clients;
    struct ticker ticker;
};

/* The caller has set the limits. False if no thread could be made; call door_stop either way. */
bool door_start(struct door *door);
void door_stop(struct door *door);

/* Takes all the descriptors that the process may have, and returns how many connections
 * libmicrohttpd should hold. Lowers the limit on places to what those descriptors allow. */
unsigned door_fit(struct door *door);

/* An MHD_NotifyConnectionCallback. `*client` stays NULL if memory ran out. */
void door_notify(void *door, struct MHD_Connection *connection, void **client,
                 enum MHD_ConnectionNotificationCode code);

/* Gives a surplus client a place if one has come free. False if it stays surplus. */
bool client_find_place(struct client *client);

/* From now on the client has the idle time to send a request's headers, and as long for each
 * stretch of its body that the least rate asks for. */
void client_start_clock(struct client *client);
void client_count_bytes(struct client *client, size_t length);
void client_stop_clock(struct client *client);
bool client_is_late(const struct client *client);

#endif
