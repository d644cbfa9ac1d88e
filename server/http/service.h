/* What all requests share. The server sets it up before the first request; each part guards
 * itself. */
#ifndef SERVER_HTTP_SERVICE_H
#define SERVER_HTTP_SERVICE_H

#include "server/base/crew.h"
#include "server/http/door.h"
#include "server/http/lobby.h"
#include "server/http/metrics.h"
#include "server/http/pulse.h"
#include "server/http/sites.h"
#include "server/http/tokens.h"
#include "server/jobs/queue.h"

/* Errands of one kind share a crew, so the long ones never stand before the short. */
enum lane {
    LANE_PARSE, /* small bodies, without the store */
    LANE_STORE, /* short calls to the store */
    LANE_BULK,  /* large bodies, data sets, files to download, and erasing */
    LANE_PAGES, /* the next events of a stream */
    LANE_COUNT,
};

struct service {
    struct store *store;
    struct datasets *datasets;
    struct queue *queue;
    struct pulse pulse;
    struct door door;
    struct lobby lobby;
    struct crew *lanes[LANE_COUNT];
    struct sites sites;
    struct tokens *tokens; /* NULL if anyone may call */
    struct metrics metrics;
    struct budget memory; /* --max-memory */
    struct budget unread; /* the part of it that large replies may hold until they are taken */
    size_t max_body, max_job_memory;
    int64_t workers;
    bool quiet;
    atomic_bool draining;
};

#endif
