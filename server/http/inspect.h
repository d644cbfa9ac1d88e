/* The routes of a stored job, but for its events. */
#ifndef SERVER_HTTP_INSPECT_H
#define SERVER_HTTP_INSPECT_H

#include "server/http/request.h"

enum progress inspect_state(struct request *request);  /* GET /v1/jobs/ID */
enum progress inspect_result(struct request *request); /* GET /v1/jobs/ID/result */
enum progress inspect_cancel(struct request *request); /* POST /v1/jobs/ID/cancel */
enum progress inspect_delete(struct request *request); /* DELETE /v1/jobs/ID */

#endif
