/* The routes that list what an owner has, a page at a time and newest first. */
#ifndef SERVER_HTTP_LISTS_H
#define SERVER_HTTP_LISTS_H

#include "server/http/request.h"

enum progress list_jobs(struct request *request);     /* GET /v1/jobs */
enum progress list_datasets(struct request *request); /* GET /v1/datasets */

#endif
