/* Events as a reply, in NDJSON or as server-sent events. */
#ifndef SERVER_HTTP_STREAM_H
#define SERVER_HTTP_STREAM_H

#include "server/http/request.h"

enum progress stream_stored(struct request *request); /* GET /v1/jobs/ID/events */

/* Replies with a stream: of the log of request->task, or without one, of the stored job. */
void stream_reply(struct request *request);

#endif
