/* One HTTP request, from its headers to the end of its reply.
 *
 * One thread polls every connection and must never block. Whatever may block is an errand: the
 * connection is suspended, a crew's thread does the work, and the connection is resumed. The
 * request belongs to that thread meanwhile, and to the polling thread otherwise. */
#ifndef SERVER_HTTP_REQUEST_H
#define SERVER_HTTP_REQUEST_H

#include "server/base/crew.h"
#include "server/http/lobby.h"
#include "server/jobs/queue.h"

/* Errands of one kind share a crew, so the long ones never stand before the short. */
enum lane {
    LANE_PARSE, /* small bodies, without the store */
    LANE_STORE, /* short calls to the store */
    LANE_BULK,  /* large bodies, and erasing */
    LANE_PAGES, /* the next events of a stream */
    LANE_COUNT,
};

/* What all requests share. */
struct service {
    struct store *store;
    struct queue *queue;
    struct lobby lobby;
    struct crew *lanes[LANE_COUNT];
    struct budget memory; /* for bodies, waiting jobs, and events and replies not yet taken */
    size_t max_body;
};

enum progress {
    REPLIED,
    SUSPENDED, /* hands off: the request may be another thread's already */
    DROPPED,   /* close the connection */
};

enum format { FORMAT_JSON, FORMAT_NDJSON, FORMAT_SSE };

struct request;

/* Runs on the polling thread: once the body is in, and whenever the connection is resumed without
 * a reply. */
typedef enum progress request_step(struct request *request);

/* Runs on a crew's thread. If it leaves no reply, the request waits in the lobby. */
typedef void request_errand(struct request *request);

struct stream {
    struct text ready; /* in the client's format */
    size_t sent;
    bool complete; /* nothing follows `ready` */
};

struct request {
    struct service *service;
    struct waiter waiter;
    request_step *step;
    request_errand *errand;
    struct work work;

    /* What was asked. */
    char id[JOB_ID_SIZE];
    enum format format;
    double wait;   /* seconds */
    int64_t after; /* the last event that the client has */
    bool takes_body;
    struct text body;
    size_t discarded; /* bytes of a body that is not wanted */

    /* What is being done about it. */
    size_t charged; /* to service->memory: for the body, and later for the reply */
    struct task *task;
    struct stream stream;
    unsigned status;               /* 0 until there is a reply, and again once it is under way */
    struct MHD_Response *response; /* NULL with a status if memory ran out */
};

/* NULL if memory ran out. Both are for the polling thread. */
struct request *request_create(struct service *service, struct MHD_Connection *connection);
void request_free(struct request *request);

const char *request_header(const struct request *request, const char *name); /* or NULL */

/* Frees the body, if it is still there, and charges the request for a reply of `bytes` instead. */
void request_charge_reply(struct request *request, size_t bytes);

enum progress request_send_errand(struct request *request, enum lane lane, request_errand *errand);

/* Waits in the lobby, and goes on with `then` once there is a reason, unless the client has left.
 */
enum progress request_wait(struct request *request,
                           enum progress (*then)(struct request *request, enum wake wake));

#endif
