/* One HTTP request, from its headers to the end of its reply.
 *
 * One thread polls every connection and must never block. Whatever may block is an errand: the
 * connection is suspended, a crew's thread does the work, and the connection is resumed. The
 * request belongs to that thread meanwhile, and to the polling thread otherwise. */
#ifndef SERVER_HTTP_REQUEST_H
#define SERVER_HTTP_REQUEST_H

#include "api/export.h"
#include "server/http/service.h"

enum progress {
    REPLIED,
    SUSPENDED, /* hands off: the request may be another thread's already */
    DROPPED,   /* close the connection */
};

enum format { FORMAT_JSON, FORMAT_NDJSON, FORMAT_SSE };

struct request;
struct route;

/* Runs on the polling thread: once the body is in, and whenever the connection is resumed without
 * a reply. */
typedef enum progress request_step(struct request *request);

/* Runs on a crew's thread. If it leaves no reply, the request waits in the lobby. */
typedef void request_errand(struct request *request);

struct stream {
    struct text ready; /* in the client's format */
    size_t sent;
    bool complete; /* nothing follows `ready` */
    bool stalled;  /* the store did not answer, or there was no room */
    size_t wanted; /* bytes for which there was none */
};

struct request {
    struct service *service;
    struct client *client;
    struct waiter waiter;
    request_step *step;
    request_errand *errand;
    enum lane lane;
    struct work work;

    /* What was asked. */
    const char *method, *path; /* libmicrohttpd's */
    const struct route *route; /* NULL if there is none */
    char owner[OWNER_SIZE];
    char id[JOB_ID_SIZE];
    enum format format;
    double wait;                          /* seconds */
    int64_t after;                        /* the last event that the client has */
    const struct export_format *download; /* NULL for the result as JSON */
    struct page page;
    enum job_state state;      /* to list, if it `has_state` */
    struct read_options *file; /* how to read the body; NULL unless it is a file */
    bool has_state, takes_body, gzipped;
    struct text body;
    size_t discarded; /* bytes of a body that is not wanted */

    /* What is being done about it. */
    size_t charged; /* to service->memory: for the body, and later for the reply */
    size_t unread;  /* to service->unread */
    struct task *task;
    struct stream stream;
    unsigned status;               /* 0 until there is a reply, and again once it is under way */
    struct MHD_Response *response; /* NULL with a status if memory ran out */

    /* For the log. */
    double began; /* clock_seconds */
    size_t received, sent;
    unsigned sent_status;
    char *cause; /* of a refusal that is the operator's concern; from malloc */
};

/* NULL if memory ran out. Both are for the polling thread. */
struct request *request_create(struct service *service, struct MHD_Connection *connection,
                               const char *method, const char *path);
void request_free(struct request *request);

const char *request_header(const struct request *request, const char *name); /* or NULL */

/* Frees the body, if it is still there, and charges the request for `bytes` instead. */
void request_charge(struct request *request, size_t bytes);

/* The same for a reply, or a stream's next part. */
void request_charge_reply(struct request *request, size_t bytes);

/* For a reply that can be asked for again: refuses a large one with 429 while clients have left
 * too many untaken. */
bool request_check_room(const struct request *request, size_t bytes, struct refusal *refusal);

enum progress request_send_errand(struct request *request, enum lane lane, request_errand *errand);

/* Waits in the lobby, and goes on with `then` once there is a reason, unless the client has left.
 */
enum progress request_wait(struct request *request,
                           enum progress (*then)(struct request *request, enum wake wake));

#endif
