#include "server/http/door.h"

#include <math.h>
#include <stdlib.h>
#include <sys/resource.h>

#include "server/base/clock.h"
#include "server/base/log.h"

enum { SURPLUS_CLIENTS = 512, SPARE_DESCRIPTORS = 64 };

static const double SURPLUS_SECONDS = 2;

static void shut_out_the_late(void *context)
{
    struct door *door = context;
    double now = clock_seconds();
    struct client *client;
    pthread_mutex_lock(&door->lock);
    TAILQ_FOREACH(client, &door->clients, link)
    if (client->deadline <= now)
        shutdown(client->socket, SHUT_RDWR);
    pthread_mutex_unlock(&door->lock);
}

bool door_start(struct door *door)
{
    pthread_mutex_init(&door->lock, NULL);
    TAILQ_INIT(&door->clients);
    return ticker_start(&door->ticker, "riata-door", shut_out_the_late, door);
}

void door_stop(struct door *door)
{
    ticker_stop(&door->ticker);
    pthread_mutex_destroy(&door->lock);
}

unsigned door_fit(struct door *door)
{
    struct rlimit files = {0};
    getrlimit(RLIMIT_NOFILE, &files);
    if (setrlimit(RLIMIT_NOFILE, &(struct rlimit){files.rlim_max, files.rlim_max}) == 0)
        files.rlim_cur = files.rlim_max;
    size_t wanted = door->places.limit + SURPLUS_CLIENTS;
    size_t allowed = files.rlim_cur > SPARE_DESCRIPTORS ? files.rlim_cur - SPARE_DESCRIPTORS : 1;
    if (wanted <= allowed)
        return (unsigned)wanted;
    size_t places = allowed - (allowed / 8 < SURPLUS_CLIENTS ? allowed / 8 : SURPLUS_CLIENTS);
    if (places < door->places.limit) {
        log_line("the limit on open files lowers --max-connections to %zu", places);
        door->places.limit = places;
    }
    return (unsigned)allowed;
}

static struct client *let_in(struct door *door, struct MHD_Connection *connection)
{
    struct client *client = calloc(1, sizeof *client);
    if (!client)
        return NULL;
    client->door = door;
    client->socket =
        MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;
    const struct sockaddr *peer =
        MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CLIENT_ADDRESS)->client_addr;
    address_write((const union address *)peer, client->address);
    client->surplus = !budget_take(&door->places, 1);
    client->deadline = clock_seconds() + (client->surplus ? SURPLUS_SECONDS : door->idle_seconds);
    pthread_mutex_lock(&door->lock);
    TAILQ_INSERT_TAIL(&door->clients, client, link);
    pthread_mutex_unlock(&door->lock);
    return client;
}

/* libmicrohttpd closes the socket after this, so the door never shuts one that was reused. */
static void let_out(struct door *door, struct client *client)
{
    pthread_mutex_lock(&door->lock);
    TAILQ_REMOVE(&door->clients, client, link);
    pthread_mutex_unlock(&door->lock);
    budget_give(&door->places, !client->surplus);
    free(client);
}

void door_notify(void *door, struct MHD_Connection *connection, void **client,
                 enum MHD_ConnectionNotificationCode code)
{
    if (code == MHD_CONNECTION_NOTIFY_STARTED)
        *client = let_in(door, connection);
    else if (*client)
        let_out(door, *client);
}

bool client_find_place(struct client *client)
{
    client->surplus = client->surplus && !budget_take(&client->door->places, 1);
    return !client->surplus;
}

void client_start_clock(struct client *client)
{
    const struct door *door = client->door;
    if (client->surplus)
        return;
    client->deadline = clock_seconds() + door->idle_seconds;
    client->owed = (size_t)fmin(door->least_rate * door->idle_seconds, 0x1p62);
}

/* A fast start earns no credit, or a client could hold a gigabyte for days with a trickle. */
void client_count_bytes(struct client *client, size_t length)
{
    if (length < client->owed)
        client->owed -= length;
    else
        client_start_clock(client);
}

void client_stop_clock(struct client *client)
{
    if (!client->surplus)
        client->deadline = INFINITY;
}

bool client_is_late(const struct client *client)
{
    return client->deadline <= clock_seconds();
}
