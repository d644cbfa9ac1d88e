/* The routes that take a job. */
#ifndef SERVER_HTTP_SUBMIT_H
#define SERVER_HTTP_SUBMIT_H

#include "server/http/request.h"

enum progress submit_solve(struct request *request); /* POST /v1/solve */
enum progress submit_job(struct request *request);   /* POST /v1/jobs */

#endif
