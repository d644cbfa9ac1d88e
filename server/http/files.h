/* The routes of data sets, but for their list. */
#ifndef SERVER_HTTP_FILES_H
#define SERVER_HTTP_FILES_H

#include "server/http/request.h"

enum progress files_upload(struct request *request);   /* POST /v1/datasets */
enum progress files_describe(struct request *request); /* GET /v1/datasets/ID */
enum progress files_delete(struct request *request);   /* DELETE /v1/datasets/ID */

#endif
